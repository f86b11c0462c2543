(* "`digging`: schedules" of encodings/search.md: what a schedule is, its monotonicity, and lemma
   3. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp.Search.Math Require Import Sums Game Supply Dealing.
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

Definition schedule (choices : list choice) (short : Z -> Z) (levels : list Z) (free budget : Z)
    : Prop :=
  Forall possible choices /\ supply short choices /\
  in_order (map final choices) levels free (budget - total depth choices).

Definition has_schedule (stacks : list open) short levels free budget : Prop :=
  exists choices, Permutation stacks (map source choices) /\
  schedule choices short levels free budget.

(* The excess after a dig. *)
Definition relieved (short : Z -> Z) (o once : open) (g : Z) : Z :=
  short g - surplus g o + surplus g once.

Lemma at_least_joined g o levels :
  at_least g (joined o levels) = at_least g (joined o []) + at_least g levels.
Proof. unfold joined. destruct (0 <? room o); simpl; lia. Qed.

Lemma lower_joined o levels levels' :
  lower levels levels' -> lower (joined o levels) (joined o levels').
Proof.
  intros low g. rewrite (at_least_joined g o levels), (at_least_joined g o levels').
  specialize (low g). lia.
Qed.

Lemma in_order_budget stacks :
  forall levels free budget, in_order stacks levels free budget -> 0 <= budget.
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
  intros (choices & all & digs & enough & order) less low more both. exists choices.
  repeat split; auto.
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
Proof.
  intros all. apply total_nonneg. revert all. apply Forall_impl. intros c. apply dug_depth.
Qed.

(* A schedule that digs a stack is one for the position after that dig. *)
Lemma schedule_dig o once d last before after short levels free budget :
  dug once d last ->
  schedule (before ++ Choice o (d + 1) last :: after) short levels free budget ->
  schedule (before ++ Choice once d last :: after) (relieved short o once) levels free (budget - 1).
Proof.
  intros deeper ([_ digs]%Forall_middle & enough & order). repeat split.
  - now apply Forall_middle.
  - intros g. specialize (enough g). rewrite total_middle in *. unfold relieved, relief in *.
    simpl in *. lia.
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
