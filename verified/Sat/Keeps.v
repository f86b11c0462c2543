(* A stack's final `keep`, its least height during the plan, says which of its containers move. *)
From Coq Require Import List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Base.Bays.
From Cpmp.Search.Math Require Import LeastHeight.
From Cpmp Require Import Sat.Counts Sat.Frame Sat.Labels Sat.Times.
Local Open Scope Z_scope.

Section Keeps.
  Context {f : frame} {p : short_plan}.

  Definition final_keep (s : Z) : Z :=
    Z.of_nat (least_height height start plan (Z.to_nat (s - 1))).

  Lemma least_height_from k i n : forall t, (t + n = the_end)%nat ->
    k <= Z.of_nat (least_height height (bay_at t) (skipn t plan) i) <->
    forall u, (t <= u <= the_end)%nat -> k <= Z.of_nat (length (stack_at (bay_at u) i)).
  Proof.
    induction n as [|n IH]; intros t remaining.
    - rewrite skipn_all2 by (fold the_end; lia). cbn [least_height]. split.
      + intros low u ?. now replace u with t by lia.
      + intros all. apply all. lia.
    - rewrite skipn_plan by lia. cbn [least_height]. rewrite step_at by lia.
      rewrite Nat2Z.inj_min, Z.min_glb_iff, IH by lia. split.
      + intros [now later] u ?. destruct (Nat.eq_dec u t) as [->|]; [exact now | apply later; lia].
      + intros all. split; intros; apply all; lia.
  Qed.

  Lemma final_keep_spec k s : 1 <= s ->
    k <= final_keep s <->
    forall t, (t <= the_end)%nat -> k <= count (fun c => place t c =? s) containers.
  Proof.
    intros positive. unfold final_keep. rewrite (least_height_from k _ the_end O eq_refl).
    split; intros all t inside; specialize (all t ltac:(lia)); revert all;
      now rewrite <- pile_length, <- pile_is_stack, map_length by lia.
  Qed.

  Theorem stays_below_keep c : is_container c -> first c = the_end -> tier c < final_keep (home c).
  Proof.
    intros real stays. apply Z.le_succ_l, final_keep_spec; [now apply home_inside|].
    intros t inside. unfold tier. rewrite count_column.
    transitivity (count (fun d => (home d =? home c) && (d <=? c)) containers).
    - rewrite (count_change (fun d => (home d =? home c) && (d <? c))
                            (fun d => (home d =? home c) && (d <=? c)) c); intros; lia.
    - apply count_le. intros d _. pose proof (upper_first d c). pose proof (place_spec t d).
      destruct (Z.eq_dec d c) as [->|]; lia.
  Qed.

  Theorem moves_above_keep c : (first c < the_end)%nat -> final_keep (home c) <= tier c.
  Proof.
    intros moves. destruct (first_spec c) as [|[_ same]]; [lia|].
    pose proof (mover_spec _ moves) as [real taken]. pose proof (arrival _ moves) as (_ & _ & gone).
    rewrite same in *. pose proof (legal_stacks _ moves). pose proof (place_spec (first c) c).
    transitivity (count (fun d => place (S (first c)) d =? home c) containers).
    - apply (final_keep_spec _ (home c)); lia.
    - unfold tier. rewrite count_column. apply count_le. intros d ?%in_up_to.
      destruct (Z.eq_dec d c) as [->|]; [lia|]. pose proof (bystander (first c) d).
      pose proof (top_moves (first c) c d). pose proof (place_spec (first c) d).
      unfold over in *. lia.
  Qed.
End Keeps.
