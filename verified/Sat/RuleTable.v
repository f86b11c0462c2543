(* The atoms and rules under their names in rules.txt, and the reading of their arguments. *)
From Coq Require Import String List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Atoms Sat.Frame Sat.Labels Sat.Meanings Sat.Rule.
From Cpmp Require Sat.Rules.FirstMoves Sat.Rules.ReMoves Sat.Rules.Counters Sat.Rules.Cubes.
Import ListNotations.
Local Open Scope string_scope.
Local Open Scope Z_scope.

Definition atoms : list (string * asks literal) := [
  ("true", Finally truth);
  ("within", amount k, Finally (within k));
  ("at_least", AskNumber Counter (fun counter => amount n, Finally (at_least counter n)));
  ("moved", container c, Finally (moved c));
  ("again", container c, Finally (again c));
  ("dest", container c, stack s, Finally (dest c s));
  ("together", container c, container d, Finally (together c d));
  ("before", container c, container d, Finally (before c d));
  ("used", slot j, Finally (used j));
  ("who", slot j, container c, Finally (who j c));
  ("source", slot j, stack s, Finally (source j s));
  ("target", slot j, stack s, Finally (target j s));
  ("left", slot j, container c, Finally (has_left j c));
  ("turn", slot j, container c, Finally (turn j c));
  ("at", slot j, container c, stack s, Finally (at_stop j c s));
  ("newer", slot j, container c, container d, Finally (newer j c d));
  ("put_on_source", slot j, container c, Finally (put_on_source j c));
  ("in_source", slot j, container c, Finally (in_source j c));
  ("filled", container c, stack s, stack t, amount n, Finally (filled c s t n))
].

Definition rules : list proved_rule :=
  FirstMoves.first_move_rules ++ ReMoves.re_move_rules ++ Counters.counter_rules ++
  Cubes.cube_rules.

(* A word of rules.txt: `37`, or `-dest(37,2)`. *)
Inductive word := Number (x : Z) | Spelled (positive : bool) (name : string) (numbers : list Z).

Definition then_ {A B} (o : outcome A) (rest : A -> outcome B) : outcome B :=
  match o with Gives x => rest x | Refuses why => Refuses why | GivesUp why => GivesUp why end.

Fixpoint read_all {A B} (read : A -> outcome B) (items : list A) : outcome (list B) :=
  match items with
  | [] => Gives []
  | item :: items =>
      then_ (read item) (fun x => then_ (read_all read items) (fun xs => Gives (x :: xs)))
  end.

Definition out_of_range (k : kind) : string :=
  match k with
  | Container => "there is no such container"
  | Stack => "there is no such stack"
  | Slot => "there is no such slot"
  | Counter => "there is no such counter"
  | Amount => "there is no such count"
  end.

Section Reading.
  Context {f : frame}.

  Fixpoint answer {A} (read : word -> outcome literal) (named : list Z) (r : asks A)
    (words : list word) : outcome A :=
    match r, words with
    | Finally result, [] => Gives result
    | AskNumber k next, Number x :: words =>
        if in_range_of k x then
          match k with
          | Container =>
              require negb (existsb (Z.eqb x) named) else "a container is named twice";
              answer read (x :: named) (next x) words
          | _ => answer read named (next x) words
          end
        else Refuses (out_of_range k)
    | AskNumber k _, Spelled _ _ _ :: _ => Refuses (out_of_range k)
    | AskLiteral next, w :: words => then_ (read w) (fun l => answer read named (next l) words)
    | AskLiterals most next, _ =>
        require Zlength words <=? most else "the number of arguments is wrong";
        then_ (read_all read words) (fun ls => Gives (next ls))
    | _, _ => Refuses "the number of arguments is wrong"
    end.

  Definition read_literal (w : word) : outcome literal :=
    let unknown := Refuses "a word is not an atom" in
    match w with
    | Number _ => unknown
    | Spelled positive name numbers =>
        match find (fun atom => String.eqb (fst atom) name) atoms with
        | None => unknown
        | Some (_, r) =>
            then_ (answer (fun _ => unknown) [] r (map Number numbers))
                  (fun l => Gives (if positive then l else ! l))
        end
    end.

  Definition apply_rule (name : string) (words : list word) : outcome (list literal) :=
    match find (fun r => String.eqb (rule_name r) name) rules with
    | None => Refuses "there is no such rule"
    | Some r => then_ (answer read_literal [] (rule_asks r) words) (fun d => d f)
    end.

  Context {p : short_plan}.

  Lemma answer_valid read r : forall named words,
    valid named r -> true_clause (then_ (answer read named r words) (fun d => d f)).
  Proof.
    induction r as [d | k next IH | next IH | most next]; intros named words holds; cbn [answer].
    - now destruct words.
    - destruct words as [|[x|] words]; try easy. destruct (in_range_of k x) eqn:inside; [|easy].
      destruct k; cbn [in_range_of] in inside; try (apply IH, holds; lia).
      destruct (existsb _ named) eqn:twice; [easy|].
      apply IH, holds; [unfold containerb in inside; lia|].
      intros earlier. apply not_true_iff_false in twice. apply twice, existsb_exists.
      eauto using Z.eqb_refl.
    - destruct words as [|w words]; [easy|]. destruct (read w); try easy. apply IH, holds.
    - destruct (_ <=? most); [|easy]. destruct (read_all read words); try easy. apply holds.
  Qed.

  (* Every rule's clause is true of every valid plan within the horizon. *)
  Theorem rules_hold name words : true_clause (apply_rule name words).
  Proof.
    unfold apply_rule. destruct (find _ rules) as [r|]; [|easy]. apply answer_valid, rule_holds.
  Qed.
End Reading.

(* The kinds of the arguments, as the Python checker names them. *)
Fixpoint signature {A} (r : asks A) : list string :=
  match r with
  | Finally _ => []
  | AskNumber k next =>
      match k with
      | Container => "Container" | Stack => "Stack" | Slot => "Slot"
      | Counter => "Counter" | Amount => "int"
      end :: signature (next 1)
  | AskLiteral next => "Literal" :: signature (next truth)
  | AskLiterals _ _ => ["Literal..."]
  end.

(* The lines of `cpmpsat-verified --rules`, word by word. *)
Definition vocabulary : list (list string) :=
  map (fun atom => "atom" :: fst atom :: signature (snd atom)) atoms ++
  map (fun r => "rule" :: rule_name r :: signature (rule_asks r)) rules.
