(* "The bound" in encodings/shifts.md. If no choice of a number for each bay, paid for at its
   confirmed floor, saves more than `most` within the shift, then no list does. *)
From Coq Require Import List ZArith Bool Lia Sorted.
From Cpmp Require Import Shift.Shifts Shift.OneBay Shift.Worth Shift.Floors Shift.Gantry.
From Cpmp Require Import Shift.Visits.
Import ListNotations.
Open Scope Z_scope.

Section Bound.
Variables (T : terminal) (y : yard) (between : place -> nat -> nat -> Z) (change : Z).

Record well_formed : Prop := {
  in_order : StronglySorted before (bays T);
  rows_distinct : forall p, NoDup (open_rows T p);
  stacks_fit : forall p, fits (height T p) (open_rows T p) (y p);
  times_nonnegative : forall p, nonnegative (times_at T p);
  gantry_nonnegative : 0 <= stop T /\ 0 <= per_bay T /\ 0 <= change;
  between_cheaper : cheaper_way T between;
  change_lower : change_counts T change
}.

(* The two ways in which the checker knows a floor for saving k in bay p. *)
Inductive confirmed (alone : case) (p : place) (k floor : Z) : Prop :=
| by_counting least :
    0 <= least ->
    (forall h h', (h < height T p)%nat -> (h' < height T p)%nat ->
       least <= pick (times_at T p) h + drop (times_at T p) h') ->
    floor <= least * k -> confirmed alone p k floor
| by_search (without : nat -> bool) table :
    let rows := filter (fun r => negb (without r)) (open_rows T p) in
    (forall r, without r = true -> In (p, r) alone /\ y p r = []) ->
    listed rows (due T) table (y p) None 0 ->
    closed (height T p) rows (times_at T p) (reach_in T between 0 p) (due T)
      (total rows (rehandles (due T)) (y p) - k) floor table ->
    confirmed alone p k floor.

(* A choice visits the bays with a number above 0, in order. *)
Definition charge (floors : place -> Z -> Z) (choice : place -> Z) : Z :=
  sum (fun p => if 0 <? choice p then stop T + floors p (choice p) else 0) (bays T)
  + path (hop (per_bay T) change) (filter (fun p => 0 <? choice p) (bays T)).

Definition movable (p : place) : Z := total (open_rows T p) (rehandles (due T)) (y p).

Hypothesis formed : well_formed.

Lemma reach_nonnegative extra p over s : 0 <= extra -> 0 <= reach_in T between extra p over s.
Proof.
  destruct over; cbn; intros; [apply (between_cheaper formed)|].
  destruct (times_nonnegative formed p) as [first _]. specialize (first s). lia.
Qed.

Lemma floors_hold l alone p k floor :
  possible T y l -> under l alone -> confirmed alone p k floor ->
  k <= saved (due T) (open_rows T p) (y p) (own p l) ->
  floor <= cost (times_at T p) (reach_in T between 0 p) None (y p) (own p l).
Proof.
  intros [ok _]%(own_plan T p) kept known enough.
  assert (reach := fun over s => reach_nonnegative 0 p over s (Z.le_refl 0)).
  destruct known as [least positive quickest low | without table rows bare root ended].
  - pose proof (one_a_move _ _ _ _ (due T) (rows_distinct formed p) (times_nonnegative formed p)
                  reach least _ positive quickest None _ (stacks_fit formed p) ok). nia.
  - apply (leaving_out _ _ without (due T)) in ok as [ok same].
    2:{ intros r [case bare']%bare. split; [assumption|]. intros s move%own_in.
        apply (kept p r case). now exists s. }
    fold rows in ok, same. rewrite <- same in enough. unfold saved in enough.
    refine (search_sound _ _ _ _ _ _ (times_nonnegative formed p) reach _ _ _ ended
              _ _ _ 0 root _ _ ok _); [apply NoDup_filter, formed | | easy | lia].
    intros r [inside _]%filter_In. now apply formed.
Qed.

Lemma sorted_filter f (l : list place) :
  StronglySorted before l -> StronglySorted before (filter f l) /\ NoDup l.
Proof.
  induction 1 as [|p l _ [sorted distinct] later]; cbn; [split; constructor|].
  rewrite Forall_forall in later. split.
  - destruct (f p); [constructor|]; auto. apply Forall_forall. intros q [? _]%filter_In. auto.
  - constructor; [|assumption]. intros again%later. unfold before in again. lia.
Qed.

Theorem bound_sound splits (floors : case -> place -> Z -> Z) milliseconds most :
  Forall (contested T) splits ->
  (forall alone p k, In alone (combined splits) -> In p (bays T) -> 0 < k <= movable p ->
     confirmed alone p k (floors alone p k)) ->
  (forall alone choice, In alone (combined splits) -> (forall p, 0 <= choice p <= movable p) ->
     charge (floors alone) choice <= milliseconds -> sum choice (bays T) <= most) ->
  saves_at_most T y milliseconds most.
Proof.
  intros valid known best l ok peace in_time.
  destruct (some_case T l splits peace valid) as (alone & case & kept).
  set (gain := fun p => saved (due T) (open_rows T p) (y p) (own p l)).
  set (choice := fun p => Z.max 0 (gain p)).
  assert (counts : forall p b, 0 <= total (open_rows T p) (rehandles (due T)) b).
  { intros p b. rewrite <- (sum_zero (open_rows T p)). apply sum_le. intros r _.
    induction (b r) as [|x s]; cbn; [|destruct (buries _ x s); cbn [Z.b2z]]; lia. }
  assert (range : forall p, 0 <= choice p <= movable p).
  { intros p. pose proof (counts p (y p)). pose proof (counts p (ending (y p) (own p l))).
    unfold choice, gain, saved, movable. lia. }
  assert (visited : forall p, 0 < choice p -> own p l <> []).
  { unfold choice, gain, saved. intros p positive none. rewrite none in positive.
    cbn [ending] in positive. lia. }
  destruct (sorted_filter (fun p => 0 <? choice p) _ (in_order formed)) as [sorted distinct].
  destruct (gantry_nonnegative formed) as (stop_ok & per_bay_ok & change_ok).
  transitivity (sum choice (bays T)).
  { unfold in_open_rows. rewrite <- sum_minus. apply sum_le. intros p _.
    rewrite (proj2 (own_plan T p l y ok)). apply Z.le_max_r. }
  apply (best alone choice case range). rewrite <- in_time.
  rewrite <- (by_visits T between change distinct (between_cheaper formed) (change_lower formed)
                l y None (fun _ => None) (fun _ => eq_refl) ok).
  apply Z.add_le_mono.
  - apply sum_le. intros p inside. destruct (Z.ltb_spec 0 (choice p)) as [positive|_].
    + rewrite first_stop by auto. apply Z.add_le_mono_l, (floors_hold l alone p (choice p)); auto.
      * apply known; auto. specialize (range p). lia.
      * unfold choice in *. fold (gain p). lia.
    + apply cost_nonnegative; [apply formed | auto using reach_nonnegative].
  - apply sweep_is_shortest; auto. intros p [_ some%Z.ltb_lt%visited]%filter_In.
    destruct (own p l) as [|m] eqn:E; [congruence|].
    apply (in_map fst l (p, m)), own_in. rewrite E. now left.
Qed.

End Bound.

Print Assumptions bound_sound.
