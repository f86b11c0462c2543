(* What a rule is: the arguments that it asks for, and then a clause, if its conditions hold.
   `rule name definition` says that every such clause is true of every plan within the horizon. *)
From Coq Require Import String List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Meanings.
Import ListNotations.
Local Open Scope Z_scope.

Inductive kind := Container | Stack | Slot | Counter | Amount.

Inductive asks (A : Type) :=
  | Finally (result : A)
  | AskNumber (k : kind) (next : Z -> asks A)
  | AskLiteral (next : literal -> asks A)
  | AskLiterals (most : Z) (next : list literal -> A).  (* all the remaining arguments *)

Arguments Finally {A}.
Arguments AskNumber {A}.
Arguments AskLiteral {A}.
Arguments AskLiterals {A}.

Inductive outcome (A : Type) :=
  | Gives (result : A)
  | Refuses (why : string)
  | GivesUp (why : string).

Arguments Gives {A}.
Arguments Refuses {A} why%string.
Arguments GivesUp {A} why%string.

Definition derivation := frame -> outcome (list literal).

Notation "'container' c , rest" := (AskNumber Container (fun c => rest))
  (at level 200, c name, right associativity).
Notation "'stack' s , rest" := (AskNumber Stack (fun s => rest))
  (at level 200, s name, right associativity).
Notation "'slot' j , rest" := (AskNumber Slot (fun j => rest))
  (at level 200, j name, right associativity).
Notation "'amount' n , rest" := (AskNumber Amount (fun n => rest))
  (at level 200, n name, right associativity).
Notation "'derive' body" := (Finally (fun _ : frame => body)) (at level 200).
Notation "'require' condition 'else' why ; rest" := (if condition then rest else Refuses why)
  (at level 200, condition at level 100, why at level 0, right associativity).

Section Validity.
  Context {f : frame}.

  Definition in_range_of (k : kind) (x : Z) : bool :=
    match k with
    | Container => containerb x
    | Stack => (1 <=? x) && (x <=? width)
    | Slot => (1 <=? x) && (x <=? 10000)
    | Counter => (1 <=? x) && (x <=? counters)
    | Amount => 0 <=? x
    end.

  Context {p : short_plan}.

  Definition true_clause (o : outcome (list literal)) : Prop :=
    match o with Gives clause => existsb true_of clause = true | _ => True end.

  (* The containers among the arguments are distinct: `named` has those so far. *)
  Fixpoint valid (named : list Z) (r : asks derivation) : Prop :=
    match r with
    | Finally d => true_clause (d f)
    | AskNumber Container next =>
        forall c, is_container c -> ~ In c named -> valid (c :: named) (next c)
    | AskNumber Stack next => forall s, is_stack s -> valid named (next s)
    | AskNumber Slot next => forall j, 1 <= j -> valid named (next j)
    | AskNumber _ next => forall n, 0 <= n -> valid named (next n)
    | AskLiteral next => forall l, valid named (next l)
    | AskLiterals _ next => forall ls, true_clause (next ls f)
    end.

  Lemma required (condition : bool) why rest :
    (condition = true -> true_clause rest) -> true_clause (require condition else why; rest).
  Proof. destruct condition; simpl; auto. Qed.

  Lemma one_of x n (family : Z -> literal) :
    1 <= x <= n -> true_of (family x) = true -> existsb true_of (map family (up_to n)) = true.
  Proof. intros ?%in_up_to ?. apply existsb_exists. eauto using in_map. Qed.
End Validity.

Definition rule (name : string) (definition : asks derivation) : Prop :=
  forall (f : frame) (p : short_plan), valid [] definition.

Arguments rule name%string definition.

Record proved_rule :=
  { rule_name : string; rule_asks : asks derivation; rule_holds : rule rule_name rule_asks }.

Notation entry lemma := (Build_proved_rule _ _ lemma).

(* Opens a rule's proof: takes its arguments and conditions, and leaves what its clause says. *)
Ltac arguments :=
  intros f p;
  repeat match goal with
  | |- valid ?named (AskNumber Container ?next) =>
      match next with fun c => _ =>
        let c := fresh c in
        change (forall c, is_container c -> ~ In c named -> valid (c :: named) (next c));
        intros c ? ?; cbv beta
      end
  | |- valid ?named (AskNumber _ ?next) =>
      match next with fun x => _ =>
        let x := fresh x in intros x ?; change (valid named (next x)); cbv beta
      end
  end;
  cbn [valid In] in *; repeat (apply required; intro); cbn [true_clause]; meanings.
