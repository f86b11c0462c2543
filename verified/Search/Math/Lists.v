(* Facts on lists that the standard library lacks. *)
From Coq Require Import List ZArith Sorted.

Lemma Sorted_firstn n (ranks : list Z) : Sorted Z.le ranks -> Sorted Z.le (firstn n ranks).
Proof.
  intros ordered. revert n.
  induction ordered as [|c s _ IH first]; intros [|n]; constructor; [apply IH|].
  destruct first, n; now constructor.
Qed.

Lemma Forall2_nth_error {A B} (R : A -> B -> Prop) first second : Forall2 R first second ->
  forall i y, nth_error second i = Some y -> exists x, nth_error first i = Some x /\ R x y.
Proof. induction 1; intros [|i] ?; try discriminate; simpl; [intros [= <-]|]; eauto. Qed.
