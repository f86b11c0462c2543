(* The stack that closes next in a schedule, and lower bounds on its repeats and on the digs. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp.Search.Math Require Import Sums Game Supply Dealing Schedules.
Import ListNotations.
Local Open Scope Z_scope.

(* A schedule in which o closes first. *)
Definition closes_next (o : open) (others : list open) short levels free budget : Prop :=
  exists d last choices, Permutation others (map source choices) /\
    schedule (Choice o d last :: choices) short levels free budget.

Lemma some_closes_next stacks short levels free budget :
  stacks <> [] -> has_schedule stacks short levels free budget ->
  exists o others, Permutation stacks (o :: others) /\
  closes_next o others short levels free budget.
Proof.
  intros some ([|[o d last] choices] & all & valid);
    [now apply Permutation_sym, Permutation_nil in all|].
  exists o, (map source choices). split; [exact all | now exists d, last, choices].
Qed.

Lemma closes_next_permuted o others others' short levels free budget :
  Permutation others others' -> closes_next o others short levels free budget ->
  closes_next o others' short levels free budget.
Proof.
  intros alike (d & last & choices & all & valid). exists d, last, choices. now rewrite <- alike.
Qed.

Definition repeats_at_least (o : open) (levels : list Z) (free least : Z) : Prop :=
  forall again, repeats o levels free again -> least <= again.

(* Digging deeper only adds leaving containers. *)
Lemma dig_repeats o once levels free least :
  dig o = Some once -> repeats_at_least o levels free least ->
  repeats_at_least once levels free least.
Proof.
  intros digs bound again [deal space]. rewrite (dig_leavers _ _ digs) in space.
  apply dig_Some in digs as [parts _]. rewrite parts in deal. apply dealable_prefix in deal.
  apply bound. split; [assumption | lia].
Qed.

Lemma dug_repeats o d last levels free least :
  dug o d last -> repeats_at_least o levels free least -> repeats_at_least last levels free least.
Proof. induction 1; eauto using dig_repeats. Qed.

(* The stack that closes next does so at its present depth, or keeps fewer. *)
Lemma closes_or_digs o others short levels free budget least :
  repeats_at_least o levels free least -> closes_next o others short levels free budget ->
  has_schedule others short (joined o levels) (free + room o - leavers o + least) (budget - least)
    \/
  exists once, dig o = Some once /\
    closes_next once others (relieved short o once) levels free (budget - 1).
Proof.
  intros bound (d & last & choices & all & valid).
  pose proof valid as ([digs others_dig]%Forall_cons_iff & enough & (again & more & later)).
  unfold possible in digs. simpl in digs. destruct digs as [o | o once d last digs deeper].
  - left. exists choices. apply bound in more. repeat split; auto.
    + intros g. specialize (enough g). simpl in enough. unfold relief at 1 in enough.
      simpl in enough. lia.
    + apply (prefix_totals _ _ _ _ _ _ _ later); [apply lower_refl | simpl; lia..].
  - right. exists once. split; [assumption|]. exists d, last, choices.
    split; [assumption | now apply (schedule_dig o once d last [])].
Qed.

(* What lemma 1 gives: every choice of depths that meets the supply digs at least so much. *)
Definition digs_at_least (stacks : list open) (short : Z -> Z) (least : Z) : Prop :=
  forall choices, Permutation stacks (map source choices) -> Forall possible choices ->
    supply short choices -> least <= total depth choices.

Lemma digs_at_least_zero stacks short : digs_at_least stacks short 0.
Proof. intros choices _ digs _. now apply depths_nonneg. Qed.

Lemma digs_at_least_permuted stacks stacks' short least :
  Permutation stacks stacks' -> digs_at_least stacks short least ->
  digs_at_least stacks' short least.
Proof. intros alike bound choices. rewrite <- alike. apply bound. Qed.

Lemma digs_at_least_close o others short least :
  digs_at_least (o :: others) short least -> digs_at_least others short least.
Proof.
  intros bound choices all digs enough. apply (bound (Choice o 0 o :: choices)).
  - now constructor.
  - repeat constructor. assumption.
  - intros g. specialize (enough g). simpl. unfold relief at 1. simpl. lia.
Qed.

Lemma digs_at_least_dig o once others short least :
  dig o = Some once -> digs_at_least (o :: others) short least ->
  digs_at_least (once :: others) (relieved short o once) (least - 1).
Proof.
  intros first bound choices (before & d & last & after & -> & all)%find_choice.
  intros [deeper digs]%Forall_middle enough.
  specialize (bound (Choice o (d + 1) last :: before ++ after)). rewrite total_middle.
  simpl in *. lapply bound; [clear bound; intros bound | now constructor].
  assert (least <= d + 1 + total depth (before ++ after)); [apply bound | lia].
  - constructor; [now apply dug_more with once | assumption].
  - intros g. specialize (enough g). rewrite total_middle in enough.
    unfold relieved, relief in *. simpl in *. lia.
Qed.

Lemma has_schedule_digs stacks short levels free budget least :
  digs_at_least stacks short least -> has_schedule stacks short levels free budget ->
  least <= budget.
Proof.
  intros bound (choices & all & digs & enough & order%in_order_budget).
  specialize (bound _ all digs enough). lia.
Qed.

Lemma closes_next_cost o others short levels free budget least_digs least_repeats :
  digs_at_least (o :: others) short least_digs -> repeats_at_least o levels free least_repeats ->
  closes_next o others short levels free budget -> least_digs + least_repeats <= budget.
Proof.
  intros bound many (d & last & choices & all & digs & enough & (again & more & ?%in_order_budget)).
  apply (dug_repeats _ _ _ _ _ _ (Forall_inv digs) many) in more.
  specialize (bound (Choice o d last :: choices) (perm_skip _ all) digs enough). lia.
Qed.
