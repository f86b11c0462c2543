(* Good and bad containers, as in "Terms" of encodings/README.md. The good containers of a stack
   are its longest sorted bottom part. *)
From Coq Require Import List ZArith Lia Sorted Bool.
From Cpmp Require Import Statement Base.Bays.
Import ListNotations.

Fixpoint sortedb (s : stack) : bool :=
  match s with
  | c :: (d :: _) as below => (c <=? d)%Z && sortedb below
  | _ => true
  end.

Lemma sortedb_Sorted s : sortedb s = true <-> Sorted Z.le s.
Proof.
  rewrite Sorted_LocallySorted_iff. induction s as [|c [|d s] IH].
  1, 2: split; constructor.
  change (sortedb (c :: d :: s)) with ((c <=? d)%Z && sortedb (d :: s)).
  rewrite andb_true_iff, IH, Z.leb_le. split; [now constructor | now inversion 1].
Qed.

Fixpoint bad (s : stack) : nat :=
  match s with
  | [] => 0
  | _ :: below => if sortedb s then 0 else S (bad below)
  end.

Definition good (s : stack) : nat := length s - bad s.

Definition badly_placed (b : bay) : nat := list_sum (map bad b).

Lemma bad_cons c s : bad (c :: s) = if sortedb (c :: s) then 0 else S (bad s).
Proof. reflexivity. Qed.

Lemma bad_zero s : bad s = 0 <-> Sorted Z.le s.
Proof.
  rewrite <- sortedb_Sorted. destruct s as [|c s]; [now split|].
  rewrite bad_cons. now destruct (sortedb (c :: s)).
Qed.

Lemma bad_le_length s : bad s <= length s.
Proof. induction s as [|c s]; [auto|]. rewrite bad_cons. destruct sortedb; simpl; lia. Qed.

Lemma good_plus_bad s : good s + bad s = length s.
Proof. unfold good. pose proof (bad_le_length s). lia. Qed.

(* Putting a container on a stack adds one bad container, or none. *)
Lemma bad_push c s : bad s <= bad (c :: s) <= S (bad s).
Proof.
  rewrite bad_cons. destruct (sortedb (c :: s)) eqn:ordered; [|lia].
  apply sortedb_Sorted, Sorted_inv, proj1, bad_zero in ordered. lia.
Qed.

(* What is left without the top n containers is sorted just when the bad ones are among them. *)
Lemma sorted_skipn n s : Sorted Z.le (skipn n s) <-> bad s <= n.
Proof.
  revert n. induction s as [|c s IH]; intros [|n]; cbn [skipn].
  1, 2, 3: rewrite <- bad_zero; simpl; lia.
  rewrite IH. pose proof (bad_push c s) as push. rewrite bad_cons in *. destruct sortedb; lia.
Qed.

(* A sorted bottom part holds only good containers. *)
Lemma sorted_bottom top bottom : Sorted Z.le bottom -> length bottom <= good (top ++ bottom).
Proof.
  intros ordered. assert (bad (top ++ bottom) <= length top).
  { apply sorted_skipn. now rewrite skipn_app, skipn_all, Nat.sub_diag. }
  unfold good. rewrite app_length. lia.
Qed.

Lemma badly_placed_zero b : badly_placed b = 0 <-> sorted b.
Proof.
  unfold badly_placed, sorted. induction b as [|s b IH]; simpl; [now split|].
  rewrite Forall_cons_iff, <- IH, <- bad_zero. lia.
Qed.

Lemma step_badly_placed height b m next :
  step height b m = Some next -> badly_placed b <= S (badly_placed next).
Proof.
  destruct m as [from to]. intros legal. pose proof (step_sum bad _ _ _ _ _ legal) as sum.
  destruct (step_moved _ _ _ _ _ legal) as [c [_ _ _ _ _ source target _]].
  rewrite source, target in sum. unfold badly_placed.
  pose proof (bad_push c (stack_at next from)). pose proof (bad_push c (stack_at b to)). lia.
Qed.

(* The proof `badly-placed`: each bad container moves. *)
Theorem badly_placed_move height b plan : sorts height b plan -> badly_placed b <= length plan.
Proof.
  revert b. induction plan as [|m plan IH]; simpl; intros b.
  - intros ->%badly_placed_zero. lia.
  - intros (next & legal%step_badly_placed & rest%IH). lia.
Qed.
