(* "`digging`: schedules" of encodings/search.md: what a schedule is, its monotonicity, and lemma 3. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Search.Sums Search.Game Search.Supply Search.Dealing.
Import ListNotations.
Local Open Scope Z_scope.

(* The receivers' levels once the stack has closed. *)
Definition joined (o : open) (levels : list Z) : list Z :=
  if 0 <? room o then level o :: levels else levels.

(* The repeats are at least both counts. `free` is the text's `room`. *)
Definition repeats (o : open) (levels : list Z) (free again : Z) : Prop :=
  dealable levels (leaving o) again /\ leavers o <= free + again.

(* The stacks close in this order, with repeats within the budget. *)
Fixpoint in_order (stacks : list open) (levels : list Z) (free budget : Z) : Prop :=
  match stacks with
  | [] => 0 <= budget
  | o :: rest => exists again, repeats o levels free again /\
      in_order rest (joined o levels) (free + room o - leavers o + again) (budget - again)
  end.

(* A stack, how deep a schedule digs it, and the stack as it closes. *)
Record choice := Choice { source : open; depth : Z; final : open }.

Definition possible (c : choice) : Prop := dug (source c) (depth c) (final c).

Definition relief (g : Z) (c : choice) : Z := surplus g (source c) - surplus g (final c).

(* The digs make up for the excess at every rank. *)
Definition supply (short : Z -> Z) (choices : list choice) : Prop :=
  forall g, short g <= total (relief g) choices.

Definition schedule (choices : list choice) (short : Z -> Z) (levels : list Z) (free budget : Z) : Prop :=
  Forall possible choices /\ supply short choices /\
  in_order (map final choices) levels free (budget - total depth choices).

Definition has_schedule (stacks : list open) short levels free budget : Prop :=
  exists choices, Permutation stacks (map source choices) /\ schedule choices short levels free budget.

(* A schedule in which o closes first. *)
Definition closes_next (o : open) (others : list open) short levels free budget : Prop :=
  exists d last choices, Permutation others (map source choices) /\
    schedule (Choice o d last :: choices) short levels free budget.

(* The excess after a dig. *)
Definition relieved (short : Z -> Z) (o once : open) (g : Z) : Z :=
  short g - surplus g o + surplus g once.

Lemma at_least_joined g o levels :
  at_least g (joined o levels) = at_least g (joined o []) + at_least g levels.
Proof. unfold joined. destruct (0 <? room o); simpl; lia. Qed.

Lemma lower_joined o levels levels' : lower levels levels' -> lower (joined o levels) (joined o levels').
Proof. intros low g. rewrite (at_least_joined g o levels), (at_least_joined g o levels'). specialize (low g). lia. Qed.

Lemma in_order_budget stacks : forall levels free budget, in_order stacks levels free budget -> 0 <= budget.
Proof.
  induction stacks as [|o rest IH]; intros levels free budget; simpl; [auto|].
  intros (again & [?%dealable_skips _] & ?%IH). lia.
Qed.

(* Prefix totals. The budget left after a stack is the smaller of (the budget before it, less
   count 1) and (the room and budget before it, less its leaving containers). Room plus budget does
   not depend on the repeats. So if neither falls now, neither does later, though the room may. *)
Lemma prefix_totals stacks : forall levels free budget levels' free' budget',
  in_order stacks levels free budget ->
  lower levels levels' -> budget <= budget' -> free + budget <= free' + budget' ->
  in_order stacks levels' free' budget'.
Proof.
  induction stacks as [|o rest IH]; simpl; [lia|].
  intros levels free budget levels' free' budget' (again & [deal space] & later) low more both.
  exists (Z.max again (leavers o - free')). repeat split.
  - apply (dealable_more _ _ _ deal); [assumption | lia].
  - lia.
  - apply (IH _ _ _ _ _ _ later); [now apply lower_joined | lia..].
Qed.

(* Monotonicity: a schedule stays one with more budget, higher levels or less excess. *)
Lemma monotonicity stacks short levels free budget short' levels' free' budget' :
  has_schedule stacks short levels free budget ->
  (forall g, short' g <= short g) -> lower levels levels' ->
  budget <= budget' -> free + budget <= free' + budget' ->
  has_schedule stacks short' levels' free' budget'.
Proof.
  intros (choices & all & digs & enough & order) less low more both. exists choices. repeat split; auto.
  - intros g. now transitivity (short g).
  - apply (prefix_totals _ _ _ _ _ _ _ order); [assumption | lia..].
Qed.

Lemma has_schedule_permuted stacks stacks' short levels free budget :
  Permutation stacks stacks' -> has_schedule stacks short levels free budget ->
  has_schedule stacks' short levels free budget.
Proof. intros alike (choices & all & valid). exists choices. now rewrite <- alike. Qed.

Lemma find_choice o others choices :
  Permutation (o :: others) (map source choices) ->
  exists before d last after, choices = before ++ Choice o d last :: after /\
    Permutation others (map source (before ++ after)).
Proof.
  intros all. assert (In o (map source choices)) as ([o' d last] & <- & inside)%in_map_iff.
  { rewrite <- all. apply in_eq. }
  apply in_split in inside as (before & after & ->). exists before, d, last, after.
  split; [reflexivity|]. rewrite map_app in *. now apply Permutation_cons_app_inv in all.
Qed.

Lemma Forall_middle {A} (P : A -> Prop) before item after :
  Forall P (before ++ item :: after) <-> P item /\ Forall P (before ++ after).
Proof. rewrite !Forall_app, Forall_cons_iff. tauto. Qed.

Lemma put_choice c others before after :
  Permutation others (map source (before ++ after)) ->
  Permutation (source c :: others) (map source (before ++ c :: after)).
Proof. rewrite !map_app. apply Permutation_cons_app. Qed.

Lemma depths_nonneg choices : Forall possible choices -> 0 <= total depth choices.
Proof. intros all. apply total_nonneg. revert all. apply Forall_impl. intros c. apply dug_depth. Qed.

(* A schedule that digs a stack is one for the position after that dig. *)
Lemma schedule_dig o once d last before after short levels free budget :
  dug once d last ->
  schedule (before ++ Choice o (d + 1) last :: after) short levels free budget ->
  schedule (before ++ Choice once d last :: after) (relieved short o once) levels free (budget - 1).
Proof.
  intros deeper ([_ digs]%Forall_middle & enough & order). repeat split.
  - now apply Forall_middle.
  - intros g. specialize (enough g). rewrite total_middle in *. unfold relieved, relief in *. simpl in *. lia.
  - rewrite total_middle, map_app in *. simpl in *.
    apply (prefix_totals _ _ _ _ _ _ _ order); [apply lower_refl | lia..].
Qed.

(* With a stack moved to the front, the others gain a receiver and its spare room. *)
Lemma to_the_front o before after : leavers o <= room o -> forall levels free budget,
  in_order (before ++ o :: after) levels free budget ->
  in_order (before ++ after) (joined o levels) (free + room o - leavers o) budget.
Proof.
  intros short. induction before as [|p before IH]; simpl; intros levels free budget.
  - intros (again & [?%dealable_skips _] & later).
    apply (prefix_totals _ _ _ _ _ _ _ later); [apply lower_refl | lia..].
  - intros (again & [deal space] & later%IH). exists again. repeat split.
    + apply (dealable_more _ _ _ deal); [|lia]. intros g. rewrite at_least_joined.
      pose proof (at_least_range g (joined o [])). lia.
    + lia.
    + apply (prefix_totals _ _ _ _ _ _ _ later); [|lia..].
      intros g. unfold joined. destruct (0 <? room o), (0 <? room p); simpl; lia.
Qed.

(* Lemma 3 (order): a stack closes now, at no repeats, or keeps fewer. The search uses it for a
   stack that has none, since only then is a schedule for the others one for all. *)
Lemma lemma_3_order o others short levels free budget :
  open_ok o -> has_schedule (o :: others) short levels free budget ->
  has_schedule others short (joined o levels) (free + room o - leavers o) budget \/
  exists once, dig o = Some once /\
    has_schedule (once :: others) (relieved short o once) levels free (budget - 1).
Proof.
  intros [_ fits] (choices & (before & d & last & after & -> & all)%find_choice & valid).
  pose proof valid as ([digs others_dig]%Forall_middle & enough & order).
  unfold possible in digs. simpl in digs. destruct digs as [o | o once d last digs deeper].
  - left. exists (before ++ after). repeat split; auto.
    + intros g. specialize (enough g). rewrite total_middle in enough. unfold relief at 1 in enough.
      simpl in enough. lia.
    + rewrite total_middle, map_app in *. now apply to_the_front.
  - right. exists once. split; [assumption|]. exists (before ++ Choice once d last :: after).
    split; [now apply (put_choice (Choice once d last)) | now apply schedule_dig].
Qed.

Lemma some_closes_next stacks short levels free budget :
  stacks <> [] -> has_schedule stacks short levels free budget ->
  exists o others, Permutation stacks (o :: others) /\ closes_next o others short levels free budget.
Proof.
  intros some ([|[o d last] choices] & all & valid); [now apply Permutation_sym, Permutation_nil in all|].
  exists o, (map source choices). split; [exact all | now exists d, last, choices].
Qed.

Lemma closes_next_permuted o others others' short levels free budget :
  Permutation others others' -> closes_next o others short levels free budget ->
  closes_next o others' short levels free budget.
Proof. intros alike (d & last & choices & all & valid). exists d, last, choices. now rewrite <- alike. Qed.

Definition repeats_at_least (o : open) (levels : list Z) (free least : Z) : Prop :=
  forall again, repeats o levels free again -> least <= again.

(* Digging deeper only adds leaving containers. *)
Lemma dig_repeats o once levels free least :
  dig o = Some once -> repeats_at_least o levels free least -> repeats_at_least once levels free least.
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
  has_schedule others short (joined o levels) (free + room o - leavers o + least) (budget - least) \/
  exists once, dig o = Some once /\
    closes_next once others (relieved short o once) levels free (budget - 1).
Proof.
  intros bound (d & last & choices & all & valid).
  pose proof valid as ([digs others_dig]%Forall_cons_iff & enough & (again & more & later)).
  unfold possible in digs. simpl in digs. destruct digs as [o | o once d last digs deeper].
  - left. exists choices. apply bound in more. repeat split; auto.
    + intros g. specialize (enough g). simpl in enough. unfold relief at 1 in enough. simpl in enough. lia.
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
  Permutation stacks stacks' -> digs_at_least stacks short least -> digs_at_least stacks' short least.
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
  digs_at_least stacks short least -> has_schedule stacks short levels free budget -> least <= budget.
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
