(* Length of a plan = B + good containers moved + re-moves (encodings/README.md). *)
From Coq Require Import List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Frame Sat.Labels Sat.Times Sat.Slots.
Local Open Scope Z_scope.

Section Costs.
  Context {f : frame} {p : short_plan}.

  Definition moves_by (t : nat) (c : Z) : bool := (first c <? t)%nat.
  Definition moves_twice_by (t : nat) (c : Z) : bool := (first c <? placement t c)%nat.

  (* The length of the plan, less B. *)
  Definition plan_slack : Z := Z.of_nat the_end - count (fun c => negb (good c)) containers.

  Definition good_moved : Z := count (fun c => good c && moves_by the_end c) containers.

  Lemma within_horizon : plan_slack <= slack.
  Proof. pose proof plan_short. rewrite slack_is. unfold plan_slack, the_end. lia. Qed.

  (* If c stayed, so would everything below it, and the stack would end unsorted. *)
  Lemma bad_moves c : is_container c -> good c = false -> (first c < the_end)%nat.
  Proof.
    intros real (d & e & order & below & D & E & smaller)%bad_is.
    destruct (first_spec c) as [stays|]; [exfalso|tauto].
    assert (lower : forall x, home x = home c -> x <= c -> first x = the_end).
    { intros x same under. destruct (Z.eq_dec x c) as [->|]; [assumption|].
      pose proof (upper_first x c). pose proof (first_spec x). lia. }
    pose proof (ends_sorted d e) as sorted. unfold over in sorted.
    rewrite !stop_unmoved, !lower in sorted by (try apply lower; lia). lia.
  Qed.

  Lemma moves_split t :
    (t <= the_end)%nat -> Z.of_nat t = count (moves_by t) containers + re_moves t.
  Proof.
    induction t as [|t IH]; intros inside; [now rewrite count_none|].
    rewrite (count_change (moves_by t) _ (mover t)); [| now apply mover_spec |].
    - pose proof (arrival t). unfold moves_by at 2 3. cbn [re_moves]. lia.
    - intros c. pose proof (bystander t c). unfold moves_by. lia.
  Qed.

  Theorem slack_split : plan_slack = good_moved + re_moves the_end.
  Proof.
    unfold plan_slack, good_moved. rewrite (moves_split the_end), (count_split _ good) by auto.
    rewrite (count_ext (fun c => _ && negb _) (fun c => negb (good c))).
    - rewrite (count_ext _ (fun c => good c && moves_by the_end c)); intros; lia.
    - intros c real%in_up_to. pose proof (bad_moves c). unfold moves_by. lia.
  Qed.

  (* The second moves of different containers are different re-moves. *)
  Lemma second_moves t : (t <= the_end)%nat -> count (moves_twice_by t) containers <= re_moves t.
  Proof.
    induction t as [|t IH]; intros inside.
    { rewrite count_none; [reflexivity|]. intros c _. apply Nat.ltb_irrefl. }
    rewrite (count_change (moves_twice_by t) _ (mover t)); [| now apply mover_spec |].
    - pose proof (arrival t). unfold moves_twice_by at 2. cbn [re_moves]. lia.
    - intros c. pose proof (bystander t c). unfold moves_twice_by. lia.
  Qed.

  (* Moving c moves depth(c) good containers. *)
  Lemma depth_moved c : (first c < the_end)%nat -> depth c <= good_moved.
  Proof.
    intros moves. rewrite depth_is, count_column. apply count_le. intros d real%in_up_to.
    pose proof (upper_first c d). unfold moves_by. destruct (Z.eq_dec c d) as [->|]; lia.
  Qed.

  Lemma good_moved_nonneg : 0 <= good_moved.
  Proof. apply count_nonneg. Qed.

  Lemma re_moves_within_slack : re_moves the_end <= slack.
  Proof. pose proof within_horizon. pose proof slack_split. pose proof good_moved_nonneg. lia. Qed.

  Lemma cost_of_moving c : (first c < the_end)%nat -> depth c + re_moves the_end <= slack.
  Proof. intros ?%depth_moved. pose proof within_horizon. pose proof slack_split. lia. Qed.
End Costs.
