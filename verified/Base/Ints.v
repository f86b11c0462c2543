(* Primitive integers for the hot loops. With this file imported, `lia` understands their
   operations and comparisons, overflow included. *)
From Coq Require Import List ZArith Lia.
From Coq Require Export Uint63 ZifyBool ZifyUint63.

Definition nat_of (i : int) : nat := Z.to_nat (to_Z i).

(* In constant stack space. It wraps around at 2^63. *)
Definition int_of (n : nat) : int :=
  (fix count n sum := match n with O => sum | S n => count n (sum + 1)%uint63 end) n 0%uint63.

Lemma int_of_spec n : (Z.of_nat n < wB)%Z -> to_Z (int_of n) = Z.of_nat n.
Proof.
  unfold int_of. change (Z.of_nat n) with (to_Z 0 + Z.of_nat n)%Z. generalize 0%uint63.
  induction n as [|n IH]; intros sum small; [lia|]. rewrite IH; lia.
Qed.

Lemma nat_of_int_of n : (Z.of_nat n < wB)%Z -> nat_of (int_of n) = n.
Proof. intros. unfold nat_of. rewrite int_of_spec by assumption. apply Nat2Z.id. Qed.

Lemma add_exact a b : (to_Z a + to_Z b < wB -> to_Z (a + b) = to_Z a + to_Z b)%Z.
Proof. lia. Qed.

Lemma sub_exact a b : (to_Z b <= to_Z a -> to_Z (a - b) = to_Z a - to_Z b)%Z.
Proof. lia. Qed.
