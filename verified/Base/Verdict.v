(* What the checker of each kind of proof answers. Only `Accepted` carries a theorem. *)
From Coq Require Import List String Uint63.

(* Each # in a reason is printed as the next number of `place`. *)
Inductive verdict :=
  | Accepted
  | Rejected (why : string) (place : list int)
  | Undecided (why : string) (place : list int).

Arguments Rejected why%string place%list.
Arguments Undecided why%string place%list.

Definition accepted (v : verdict) : bool := match v with Accepted => true | _ => false end.

Lemma accepted_true v : accepted v = true <-> v = Accepted.
Proof. destruct v; simpl; split; congruence. Qed.

(* A notation, so that the extracted code does not evaluate the second check before the first. *)
Notation "first ;; second" :=
  (match first with
   | Accepted => second
   | Rejected why place => Rejected why place
   | Undecided why place => Undecided why place
   end)
  (at level 100, second at level 200, right associativity).

Lemma both_accepted (v w : verdict) : (v ;; w) = Accepted <-> v = Accepted /\ w = Accepted.
Proof. destruct v; intuition congruence. Qed.

(* The first verdict that is not `Accepted`. It runs in constant stack space. *)
Fixpoint each {A} (test : A -> verdict) (items : list A) : verdict :=
  match items with
  | nil => Accepted
  | item :: rest => test item ;; each test rest
  end.

Lemma each_accepted {A} (test : A -> verdict) items :
  each test items = Accepted <-> forall item, In item items -> test item = Accepted.
Proof.
  induction items as [|first rest IH]; simpl; [tauto|].
  rewrite both_accepted, IH. intuition (subst; auto).
Qed.
