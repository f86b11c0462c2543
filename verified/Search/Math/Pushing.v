(* A real stack as the game starts from it, built up one container at a time. *)
From Coq Require Import List ZArith Lia Sorted Bool.
From Cpmp Require Import Statement Base.Good.
From Cpmp.Search.Math Require Import Game Supply.
Import ListNotations.
Local Open Scope Z_scope.

(* The stack with c put on it, where c is kept if it is good. *)
Definition pushed (c : Z) (o : open) : open :=
  if match leaving o with [] => c <=? level o | _ => false end
  then Open [] c (room o - 1) (level o :: below o) else under c o.

Lemma start_stack_cons height ground c s :
  c <= ground -> start_stack height ground (c :: s) = pushed c (start_stack height ground s).
Proof.
  intros low. unfold start_stack, pushed. rewrite bad_cons. destruct (sortedb (c :: s)) eqn:ordered.
  - apply sortedb_Sorted, Sorted_inv in ordered as [->%bad_zero first].
    cbn [firstn skipn open_stack leaving level].
    replace (c <=? hd ground s) with true by (symmetry; apply Z.leb_le; now destruct first).
    unfold open_stack. cbn [room below hd length]. f_equal; [lia | now destruct s].
  - destruct s as [|d s]; [discriminate|]. cbn [open_stack leaving level]. rewrite bad_cons.
    change ((c <=? d) && sortedb (d :: s) = false) in ordered.
    destruct (sortedb (d :: s)); [|reflexivity]. rewrite andb_true_r in ordered. simpl.
    now rewrite ordered.
Qed.

Lemma start_stack_space height ground s :
  let o := start_stack height ground s in
  leavers o = Z.of_nat (bad s) /\ room o - leavers o = Z.of_nat height - Z.of_nat (length s).
Proof.
  unfold leavers. cbn [start_stack open_stack leaving room]. pose proof (bad_le_length s).
  rewrite firstn_length, skipn_length. lia.
Qed.
