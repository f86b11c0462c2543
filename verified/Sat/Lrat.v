(* Checks an LRAT proof by unit propagation along its hints. The proof is a stream, so only the
   clauses that are not yet deleted take memory. RAT steps are refused. *)
From Coq Require Import String List Bool ZArith Lia PArray.
From Cpmp Require Import Base.Verdict Base.Ints.
Import ListNotations.
Local Open Scope uint63_scope.

(* Variable v is the number 2v, and its negation 2v + 1. *)
Definition numbered_clause := list int.

Definition opposite (x : int) : int := x lxor 1.

(* `line` is only for messages. Each `rest` is called at most once, and in order. *)
Inductive steps :=
  | Stop
  | Add (line : int) (lemma : numbered_clause) (hints : list int) (rest : unit -> steps)
  | Delete (line id : int) (stated : numbered_clause) (rest : unit -> steps).

Lemma get_set {A : Set} (P : int -> A -> Prop) (a : array A) i x :
  (forall j, P j a.[j]) -> P i x -> forall j, P j a.[i <- x].[j].
Proof.
  intros old new j. destruct (Uint63.eqs i j) as [<- | other].
  - destruct (i <? length a) eqn:inside; [now rewrite get_set_same|].
    rewrite get_out_of_bounds, default_set, <- (get_out_of_bounds _ a i); auto.
    now rewrite length_set.
  - now rewrite get_set_other.
Qed.

(** The clauses, by their number *)

(* Waiting for memory takes most of the time, so a clause is kept in few blocks, not as a list. *)
Inductive stored :=
  | Absent
  | Zero
  | One (a : int)
  | Two (a b : int)
  | Three (a b c : int)
  | Four (a b c d : int)
  | Five (a b c d e : int)
  | Six (a b c d e f : int) (rest : stored).

Fixpoint pack (clause : numbered_clause) : stored :=
  match clause with
  | [] => Zero
  | [a] => One a
  | [a; b] => Two a b
  | [a; b; c] => Three a b c
  | [a; b; c; d] => Four a b c d
  | [a; b; c; d; e] => Five a b c d e
  | a :: b :: c :: d :: e :: f :: rest => Six a b c d e f (pack rest)
  end.

Fixpoint unpack (s : stored) : numbered_clause :=
  match s with
  | Absent | Zero => []
  | One a => [a]
  | Two a b => [a; b]
  | Three a b c => [a; b; c]
  | Four a b c d => [a; b; c; d]
  | Five a b c d e => [a; b; c; d; e]
  | Six a b c d e f rest => a :: b :: c :: d :: e :: f :: unpack rest
  end.

Lemma unpack_pack : forall c, unpack (pack c) = c.
Proof.
  fix IH 1. intros [|a [|b [|c [|d [|e [|f rest]]]]]]; try reflexivity. cbn. now rewrite IH.
Qed.

(* One array is too short, so the clauses lie in pages of 2^16. *)
Definition store := array (array stored).

Definition no_clauses (_ : unit) : store := make 65536 (make 0 Absent).

Definition fetch (db : store) (id : int) : option numbered_clause :=
  match db.[id >> 16].[id land 65535] with Absent => None | s => Some (unpack s) end.

Definition put (db : store) (id : int) (s : stored) : store :=
  let page := db.[id >> 16] in
  let page := if length page =? 0 then make 65536 Absent else page in
  db.[id >> 16 <- page.[id land 65535 <- s]].

(** Unit propagation. `marks` has the literals that are false. *)

Fixpoint falsify (marks : array bool) (c : numbered_clause) : array bool :=
  match c with [] => marks | x :: rest => falsify marks.[x <- true] rest end.

Fixpoint skip_false (marks : array bool) (c : numbered_clause) : numbered_clause :=
  match c with
  | [] => c
  | x :: rest => if marks.[x] then skip_false marks rest else c
  end.

Fixpoint false_but (marks : array bool) (open : int) (c : numbered_clause) : bool :=
  match c with
  | [] => true
  | x :: rest => if marks.[x] || (x =? open) then false_but marks open rest else false
  end.

Definition missing (line id : int) : verdict :=
  Rejected "proof.lrat, line #: there is no clause #" [line; id].

Definition present (line : int) (db : store) (id : int) : verdict :=
  match fetch db id with Some _ => Accepted | None => missing line id end.

(* Each hint must force one literal, until one is false. Those after it need only exist. *)
Fixpoint propagate (line : int) (db : store) (marks : array bool) (hints : list int) : verdict :=
  match hints with
  | [] => Rejected "proof.lrat, line #: the hints lead to no conflict" [line]
  | id :: later =>
      match fetch db id with
      | None => missing line id
      | Some c =>
          match skip_false marks c with
          | [] => each (present line db) later
          | open :: rest =>
              if false_but marks open rest
              then propagate line db marks.[opposite open <- true] later
              else Rejected "proof.lrat, line #: hint # is not a unit clause" [line; id]
          end
      end
  end.

Fixpoint same_clause (c d : numbered_clause) : bool :=
  match c, d with
  | [], [] => true
  | x :: c, y :: d => (x =? y) && same_clause c d
  | _, _ => false
  end.

(* `blank` has no marks. Arrays are persistent, so using it again undoes the last lemma's. *)
Fixpoint follow (blank : array bool) (db : store) (next : int) (proof : steps) : verdict :=
  match proof with
  | Stop => Rejected "proof.lrat: the proof ends without the empty clause" []
  | Add line lemma hints rest =>
      propagate line db (falsify blank lemma) hints ;;
      match lemma with
      | [] => Accepted
      | _ => follow blank (put db next (pack lemma)) (next + 1) (rest tt)
      end
  | Delete line id stated rest =>
      match fetch db id with
      | None => missing line id
      | Some c =>
          if same_clause c stated then follow blank (put db id Absent) next (rest tt)
          else Rejected "proof.drat: it differs from line # of the LRAT proof" [line]
      end
  end.

Fixpoint load (db : store) (next : int) (formula : list numbered_clause) : store * int :=
  match formula with
  | [] => (db, next)
  | c :: rest => load (put db next (pack c)) (next + 1) rest
  end.

(* One array must be long enough for the marks, or good proofs are rejected. *)
Definition check_lrat (variables : int) (formula : list numbered_clause) (proof : unit -> steps) :=
  let (db, next) := load (no_clauses tt) 1 formula in
  follow (make (2 * variables + 2) false) db next (proof tt).

Section Soundness.
  Variable value : int -> bool.
  Hypothesis value_opposite : forall x, value (opposite x) = negb (value x).

  Let satisfied (s : stored) : Prop := s = Absent \/ existsb value (unpack s) = true.
  Let all_satisfied (db : store) : Prop := forall i j, satisfied db.[i].[j].
  Let all_false (marks : array bool) : Prop := forall x, marks.[x] = true -> value x = false.

  Lemma fetch_satisfied db id c :
    all_satisfied db -> fetch db id = Some c -> existsb value c = true.
  Proof.
    intros all. unfold fetch. destruct (all (id >> 16) (id land 65535)) as [-> | holds]; [easy|].
    destruct db.[_].[_]; now intros [= <-].
  Qed.

  Lemma pack_satisfied c : existsb value c = true -> satisfied (pack c).
  Proof. right. now rewrite unpack_pack. Qed.

  Lemma put_satisfied db id c : all_satisfied db -> satisfied c -> all_satisfied (put db id c).
  Proof.
    intros old new. unfold put, all_satisfied.
    apply (get_set (fun _ page => forall j, satisfied page.[j])); [exact old|].
    apply (get_set (fun _ => satisfied)); [|exact new].
    intros j. destruct (_ =? 0); [left; apply get_make | apply old].
  Qed.

  Lemma mark_false marks x : all_false marks -> value x = false -> all_false marks.[x <- true].
  Proof. intros old new y. apply (get_set (fun x m => m = true -> value x = false)); auto. Qed.

  Lemma falsify_false c : forall marks,
    all_false marks -> existsb value c = false -> all_false (falsify marks c).
  Proof.
    induction c as [|x c IH]; simpl; [auto|].
    intros marks old [first rest]%orb_false_elim. auto using mark_false.
  Qed.

  Lemma skip_false_value marks c :
    all_false marks -> existsb value (skip_false marks c) = existsb value c.
  Proof.
    intros old. induction c as [|x c IH]; simpl; [reflexivity|].
    destruct marks.[x] eqn:marked; [now rewrite (old x marked) | reflexivity].
  Qed.

  Lemma false_but_value marks open c :
    all_false marks -> value open = false -> false_but marks open c = true ->
    existsb value c = false.
  Proof.
    intros old shut. induction c as [|x c IH]; simpl; [reflexivity|].
    destruct marks.[x] eqn:marked; [now rewrite (old x marked)|].
    destruct (x =? open) eqn:same; [|discriminate]. apply eqb_correct in same as ->.
    now rewrite shut.
  Qed.

  Lemma propagate_sound line db hints : forall marks,
    all_satisfied db -> all_false marks -> propagate line db marks hints <> Accepted.
  Proof.
    induction hints as [|id later IH]; simpl; intros marks true_db old; [discriminate|].
    destruct (fetch db id) as [c|] eqn:holds; [|discriminate].
    apply fetch_satisfied in holds; [|assumption].
    rewrite <- (skip_false_value marks c old) in holds.
    destruct (skip_false marks c) as [|open rest]; [discriminate|].
    destruct (false_but marks open rest) eqn:forced; [|discriminate].
    apply IH, mark_false; auto. rewrite value_opposite. simpl in holds.
    destruct (value open) eqn:shut; [reflexivity|].
    now rewrite (false_but_value marks open rest) in holds.
  Qed.

  Lemma follow_sound blank proof : forall db next,
    all_false blank -> all_satisfied db -> follow blank db next proof <> Accepted.
  Proof.
    induction proof as [|line lemma hints rest IH|line id stated rest IH];
      cbn [follow]; intros db next none true_db; [discriminate| |].
    - intros [implied later]%both_accepted. destruct (existsb value lemma) eqn:holds.
      + destruct lemma; [discriminate|]. revert later. now apply IH, put_satisfied, pack_satisfied.
      + revert implied. now apply propagate_sound, falsify_false.
    - destruct (fetch db id); [|discriminate]. destruct (same_clause _ _); [|discriminate].
      apply IH, put_satisfied; auto. now left.
  Qed.

  Lemma load_satisfied formula : forall db next,
    all_satisfied db -> (forall c, In c formula -> existsb value c = true) ->
    all_satisfied (fst (load db next formula)).
  Proof.
    induction formula as [|c rest IH]; simpl; intros db next old all; [exact old|].
    apply IH; auto using put_satisfied, pack_satisfied.
  Qed.

  (* No assignment satisfies a formula whose proof is accepted. *)
  Theorem check_lrat_sound variables formula proof :
    (forall c, In c formula -> existsb value c = true) ->
    check_lrat variables formula proof <> Accepted.
  Proof.
    intros all. unfold check_lrat.
    assert (loaded : all_satisfied (fst (load (no_clauses tt) 1 formula))).
    { apply load_satisfied; [|exact all]. intros i j. left. unfold no_clauses.
      now rewrite !get_make. }
    destruct (load _ _ _) as [db next]. apply follow_sound; [|exact loaded].
    intros x. now rewrite get_make.
  Qed.
End Soundness.
