(* The three theorems: whatever `check`, `check_through` or `check_timed` accepts is true. *)
From Coq Require Import List Arith NArith Lia.
From Cpmp Require Import Statement Cleared Timed TimedStatement Check.
From Cpmp Require Import Base.Bays Base.Good Base.Verdict.
From Cpmp Require Import Plans.Merged Plans.NoPlan Plans.Replay Sat.SatCheck.
From Cpmp.Search.Program Require Import Start ExhaustionSound.
From Cpmp Require Import Buffer.BufferCheck Game.GameCheck Time.TimeCheck.

Lemma refute_sound height b horizon r :
  fits height b -> badly_placed b <= horizon ->
  refute height b horizon r = Accepted -> refuted height b horizon.
Proof.
  intros low slack. destruct r; cbn [refute].
  - apply check_sat_sound.
  - exact (counting _ _ _ low).
  - exact (exhaustion _ _ _ _ low).
  - exact (buffer_sound _ _ _ _ low slack).
  - apply game_sound.
Qed.

Lemma check_bound_sound height b lower p :
  fits height b -> check_bound height b lower p = Accepted ->
  forall plan, sorts height b plan -> lower <= length plan.
Proof.
  intros low accepts plan valid. unfold check_bound in accepts.
  destruct p, (Nat.leb_spec lower (badly_placed b)); try discriminate.
  - apply badly_placed_move in valid. lia.
  - apply refute_sound in accepts; [apply accepts in valid | assumption |]; lia.
Qed.

Theorem check_sound : sound check.
Proof.
  intros height b c p accepts%accepted_true. unfold decide in accepts.
  destruct (fitsb height b) eqn:low; [apply fitsb_fits in low | discriminate].
  destruct c as [|lower [plan|]].
  - destruct p; try discriminate. exact (no_plan _ _ low accepts).
  - apply both_accepted in accepts as [[played _]%both_accepted bound].
    split; [eauto using check_bound_sound|]. intros ? [= <-]. eauto using replay_sorts.
  - split; [eauto using check_bound_sound | discriminate].
Qed.

Theorem check_through_sound : sound_through check_through.
Proof.
  intros height due b c p accepts. exact (merged_holds _ _ _ _ (check_sound _ _ _ _ accepts)).
Qed.

Theorem check_timed_sound : sound_timed check_timed.
Proof.
  intros c height due b claim p [moves [stated times]%both_accepted]%accepted_true%both_accepted.
  assert (fits height (goal due b)) as low.
  { apply fitsb_fits. unfold decide in moves. now destruct fitsb. }
  apply accepted_true, check_sound in moves as [long valid].
  pose proof (check_time_sound _ _ _ _ _ _ low long times) as slow.
  assert (forall plan, sorts height (goal due b) plan <-> serves height due b plan) as serving
    by (intros plan; destruct due; [apply merged_sorts | reflexivity]).
  assert (forall plan, time c height None (goal due b) plan = time c height None b plan) as alike
    by (intros plan; destruct due; [apply time_map | reflexivity]).
  setoid_rewrite serving in long. setoid_rewrite serving in valid.
  setoid_rewrite serving in slow. setoid_rewrite alike in slow.
  split; [exact long|]. destruct (given claim) as [[plan upper]|]; [|exact slow].
  repeat split; auto. now destruct (N.eqb_spec (time c height None b plan) upper).
Qed.

Print Assumptions check_sound.
Print Assumptions check_through_sound.
Print Assumptions check_timed_sound.
