(* "Landings" of encodings/time.md: where a plan leaves its cargo, and the time that this takes. *)
From Coq Require Import List ZArith Lia Morphisms Permutation.
From Cpmp Require Import Statement Timed Base.Bays.
From Cpmp.Search.Math Require Import Sums LeastHeight.
From Cpmp.Time Require Import Cargo.
Import ListNotations.
Local Open Scope Z_scope.

(* So that an inequality can be rewritten inside a sum. *)
#[export] Instance add_monotone : Proper (Z.le ==> Z.le ==> Z.le) Z.add.
Proof. intros ? ? ? ? ? ?. lia. Qed.

Lemma total_le {A} (f g : A -> Z) items :
  (forall x, In x items -> f x <= g x) -> total f items <= total g items.
Proof.
  induction items as [|x rest IH]; simpl; intros each; [lia|].
  apply Z.add_le_mono; auto.
Qed.

Lemma total_ext {A} (f g : A -> Z) items :
  (forall x, In x items -> f x = g x) -> total f items = total g items.
Proof. intros each. apply Z.le_antisymm; apply total_le; intros x ?%each; lia. Qed.

Lemma total_add {A} (f g : A -> Z) items :
  total (fun x => f x + g x) items = total f items + total g items.
Proof. induction items; simpl; lia. Qed.

Lemma total_const {A} n (items : list A) : total (fun _ => n) items = n * Z.of_nat (length items).
Proof. induction items; cbn [total length]; lia. Qed.

Lemma total_flat_map {A B} (f : B -> Z) (g : A -> list B) items :
  total f (flat_map g items) = total (fun x => total f (g x)) items.
Proof. induction items; simpl; rewrite ?total_app; lia. Qed.

Lemma total_one (f g : nat -> Z) i n width : (i < width)%nat ->
  (forall t, f t = g t + if (i =? t)%nat then n else 0) ->
  total f (seq 0 width) = total g (seq 0 width) + n.
Proof.
  intros inside differ.
  enough (total f (seq 0 width) = total g (seq 0 width) + if (i <? width)%nat then n else 0)
    by (destruct (Nat.ltb_spec i width); lia).
  clear inside. induction width as [|w IH]; [reflexivity|].
  rewrite seq_S, !total_app, IH. cbn [total Nat.add]. rewrite differ.
  destruct (Nat.ltb_spec i w), (Nat.ltb_spec i (S w)), (Nat.eqb_spec i w); lia.
Qed.

(* A container, and the stack on which it ends. *)
Definition trip := (item * nat)%type.

Definition onto (t : nat) (trips : list trip) : list trip := filter (fun j => snd j =? t)%nat trips.

Definition arrivals (t : nat) (trips : list trip) : nat := length (onto t trips).

Lemma arrivals_cons t j trips :
  arrivals t (j :: trips) = ((if snd j =? t then 1 else 0) + arrivals t trips)%nat.
Proof. unfold arrivals. simpl. now destruct (_ =? _)%nat. Qed.

Lemma arrivals_permuted t trips trips' :
  Permutation trips trips' -> arrivals t trips = arrivals t trips'.
Proof. induction 1; rewrite ?arrivals_cons; lia. Qed.

Lemma total_by_stack (f : trip -> Z) width trips : Forall (fun j => snd j < width)%nat trips ->
  total (fun t => total f (onto t trips)) (seq 0 width) = total f trips.
Proof.
  induction 1 as [|j trips inside _ IH]; [simpl; now rewrite total_const|].
  cbn [total]. rewrite <- IH, Z.add_comm. apply (total_one _ _ (snd j)); [assumption|].
  intros t. simpl. destruct (_ =? _)%nat; simpl; lia.
Qed.

(* A crane, with the constants of a proof. *)
Record setting := {
  machine : crane;
  tiers : nat;
  stacks : nat;
  travel : N;
  distance : nat -> nat -> N;
  repeat_cost : N;
}.

Section Setting.
Variables (z : setting) (ground : Z).
Local Notation height := (tiers z).
Local Notation width := (stacks z).
Local Notation c := (machine z).
Local Coercion Z.of_N : N >-> Z.

Record suits : Prop := {
  suits_travel : forall a b, (a < width)%nat -> (b < width)%nat -> travel z <= empty c (Some a) b;
  suits_distance : forall a b, a <> b -> distance z a b <= loaded c a b;
  suits_repeat : forall a b d h,
    (a < width)%nat -> (b < width)%nat -> (d < width)%nat -> a <> b -> (h < height)%nat ->
    distance z a d + repeat_cost z <=
    loaded c a b + drop c (S h) + travel z + pick c (S h) + distance z b d;
}.

(* The drops of n containers onto a stack that keeps `keep`. *)
Fixpoint climb (keep n : nat) : Z :=
  match n with O => 0 | S n => drop c (S keep) + climb (S keep) n end.

Definition last_drops (keep : nat -> nat) (trips : list trip) : Z :=
  total (fun t => climb (keep t) (arrivals t trips)) (seq 0 width).

Definition carry (j : trip) : Z :=
  pick c (tier (fst j)) + travel z + distance z (origin (fst j)) (snd j).

Definition cost keep trips : Z := last_drops keep trips + total carry trips.

Definition can_take (b : bay) (keep : nat -> nat) (rank : Z) (t : nat) : Prop :=
  (t < width)%nat /\ (keep t < height)%nat /\ rank <= level_at ground (keep t) (stack_at b t).

Record landing (b : bay) (keep : nat -> nat) (trips : list trip) : Prop := {
  landing_cargo : Permutation (map fst trips) (cargo width b keep);
  landing_levels : Forall (fun j => can_take b keep (rank_of (fst j)) (snd j)) trips;
  landing_room : forall t, (keep t + arrivals t trips <= height)%nat;
}.

Lemma landing_length b keep trips :
  landing b keep trips -> length trips = length (cargo width b keep).
Proof. intros [<-%Permutation_length _ _]. now rewrite map_length. Qed.

Lemma landing_inside b keep trips :
  landing b keep trips -> Forall (fun j => snd j < width)%nat trips.
Proof. intros [_ levels _]. revert levels. apply Forall_impl. now intros j []. Qed.

Lemma cost_nonneg keep trips others : 0 <= last_drops keep trips + total carry others.
Proof.
  apply Z.add_nonneg_nonneg; apply total_nonneg, Forall_forall; [|unfold carry; lia].
  intros t _. generalize (keep t). induction (arrivals t trips) as [|n IH]; intros k; simpl; [lia|].
  specialize (IH (S k)). lia.
Qed.

(* A landing for the bay after a move gives one for the bay before it. *)
Lemma landing_back {b keep from to rank stays next keep'} trips :
  marked_move height ground b keep from to rank stays next keep' -> length b = width ->
  landing next keep' trips -> exists d others,
  let earlier := (Item from (length (stack_at b from)) rank, d) :: others in
  let landed := S (length (stack_at b to)) in
  landing b keep earlier /\
  if stays
  then d = to /\ cost keep' trips = last_drops keep earlier + total carry others - drop c landed
  else cost keep' trips =
       last_drops keep earlier + total carry others + carry (Item to landed rank, d).
Proof.
  intros move wide [all levels space]. destruct (move_cargo _ _ _ move wide) as (rest & old & new).
  rewrite new in all. pose proof move as [[_ T _ room _ _ _ _] _ kept lands].
  assert (Forall (fun j => can_take b keep (rank_of (fst j)) (snd j)) trips) as higher.
  { revert levels. apply Forall_impl. intros j. pose proof (move_levels _ _ move (snd j)).
    unfold can_take. lia. }
  destruct stays.
  - exists to, trips. split; [split | split; [reflexivity|]].
    + rewrite old. now constructor.
    + constructor; [|assumption]. unfold can_take. simpl. rewrite level_top; lia.
    + intros t. specialize (space t). rewrite arrivals_cons. cbn [snd].
      destruct (Nat.eqb_spec to t) as [<-|]; [|rewrite <- kept]; lia.
    + unfold cost.
      enough (last_drops keep ((Item from (length (stack_at b from)) rank, to) :: trips)
        = last_drops keep' trips + drop c (S (length (stack_at b to)))) by lia.
      apply (total_one _ _ to); [lia|]. intros t. rewrite arrivals_cons. cbn [snd].
      destruct (Nat.eqb_spec to t) as [<-|]; [|rewrite kept by auto; simpl; lia].
      destruct lands as (<- & -> & _). simpl. lia.
  - assert (forall t, keep' t = keep t) as alike
      by (intros t; destruct (Nat.eq_dec t to) as [->|]; [easy | auto]).
    symmetry in all. apply Permutation_map_inv in all as ([|[i d] others] & [= <- ->] & order).
    assert (forall i t, arrivals t ((i, d) :: others) = arrivals t trips) as counts.
    { intros i t. now rewrite (arrivals_permuted _ _ _ order), !arrivals_cons. }
    exists d, others. split; [split|].
    + now rewrite old.
    + rewrite order in higher. inversion higher. now constructor.
    + intros t. rewrite counts, <- alike. apply space.
    + unfold cost, last_drops. rewrite (total_permuted carry _ _ order). cbn [total].
      rewrite (Z.add_comm (carry _)), Z.add_assoc. do 2 f_equal. apply total_ext.
      intros t _. now rewrite counts, alike.
Qed.

(* The moves beyond one for each container that leaves. *)
Definition repeats_of (b : bay) (plan : list move) : Z :=
  Z.of_nat (length plan) - Z.of_nat (length (cargo width b (least_height height b plan))).

(* The plan takes x, its repeats, and whatever its first travel takes beyond the least. *)
Definition takes_base (x : Z) (b : bay) (plan : list move) : Prop := forall over,
  x + repeat_cost z * repeats_of b plan +
  match plan with [] => 0 | (from, _) :: _ => empty c over from - travel z end
  <= time c height over b plan.

Lemma takes_less x y b plan : takes_base x b plan -> y <= x -> takes_base y b plan.
Proof. intros bound less over. specialize (bound over). lia. Qed.

Lemma time_cons over b from to rank next rest :
  step height b (from, to) = Some next -> moved height b from to rank next ->
  time c height over b ((from, to) :: rest) =
  empty c over from + pick c (length (stack_at b from)) + loaded c from to +
  drop c (S (length (stack_at b to))) + time c height (Some to) next rest :> Z.
Proof.
  intros legal [_ _ _ _ _ _ target _]. cbn [time]. rewrite legal. unfold top_tier, stack_at in *.
  rewrite target. cbn [length]. lia.
Qed.

Lemma repeats_step {b from to rank stays next rest} : length b = width ->
  marked_move height ground b (least_height height b ((from, to) :: rest)) from to rank stays
              next (least_height height next rest) ->
  repeats_of b ((from, to) :: rest) = repeats_of next rest + if stays then 0 else 1.
Proof.
  intros wide move. unfold repeats_of.
  destruct (move_cargo _ _ _ move wide) as (others & ->%Permutation_length & ->%Permutation_length).
  destruct stays; cbn [length]; lia.
Qed.

Hypothesis tested : suits.

Lemma takes_after x over b plan : (over < width)%nat -> length b = width -> sorts height b plan ->
  takes_base x b plan -> x + repeat_cost z * repeats_of b plan <= time c height (Some over) b plan.
Proof.
  intros inside wide valid bound. specialize (bound (Some over)).
  destruct plan as [|[from to] rest]; [lia|]. destruct valid as (next & [? [F]]%step_moved & _).
  rewrite wide in F. pose proof (suits_travel tested _ _ inside F). lia.
Qed.

Theorem plan_lands plan : forall b, usual height width ground b -> sorts height b plan ->
  0 <= repeats_of b plan /\ exists trips,
  landing b (least_height height b plan) trips /\
  takes_base (cost (least_height height b plan) trips) b plan.
Proof.
  induction plan as [|[from to] rest IH]; intros b ok valid; pose proof ok as [wide low _].
  - assert (cargo width b (least_height height b []) = []) as none.
    { unfold cargo. induction (seq 0 width); [easy|]. cbn [flat_map]. now rewrite above_none. }
    unfold takes_base, repeats_of. rewrite none. split; [easy|]. exists []. split; [split|].
    + now rewrite none.
    + constructor.
    + intros t. rewrite Nat.add_0_r. now apply fits_at.
    + intros over. unfold cost, last_drops. simpl. rewrite total_const. lia.
  - destruct valid as (next & legal & valid). pose proof (usual_step _ _ _ _ _ _ ok legal) as ok'.
    destruct (plan_marks _ _ _ _ _ _ _ _ ok legal valid) as (rank & stays & move).
    destruct (IH _ ok' valid) as (some & trips & lands & bound).
    destruct (landing_back _ move wide lands) as (d & others & earlier & change).
    pose proof (repeats_step wide move) as counted. unfold takes_base, Statement.move in *.
    rewrite counted. split; [destruct stays; lia|].
    eexists. split; [exact earlier|]. intros over.
    apply marked_moved in move. rewrite (time_cons _ _ _ _ _ _ _ legal move).
    destruct move as [F T apart room _ _ _ _]. rewrite wide in F, T.
    apply (takes_after _ to _ _ T (usual_width _ _ _ _ ok') valid) in bound.
    apply landing_inside, Forall_inv in earlier.
    pose proof (suits_repeat tested _ _ _ _ F T earlier apart room).
    pose proof (suits_distance tested _ _ apart).
    unfold cost at 1. cbn [total]. unfold carry at 1. cbn [fst snd tier origin] in *.
    destruct stays; [destruct change as [-> change] | unfold carry at 2 in change];
      cbn [fst snd tier origin] in *; lia.
Qed.

End Setting.
