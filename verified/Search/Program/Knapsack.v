(* The count of lemma 1 (supply): a knapsack table of the least shortage after so many digs. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply Schedules NextStack Outcomes.
From Cpmp.Search.Program Require Import Piles.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

(* The first depth, counted from `depth`, at which the level is g or more; 0 if the floor comes
   first. *)
Fixpoint depth_to (g : int) (levels : list int) (depth : int) : int :=
  match levels with
  | [] => 0
  | level :: deeper => if g <=? level then depth else depth_to g deeper (depth + 1)
  end.

(* Entry n of a table is the least shortage that n digs can leave. The table ends where that is
   0. *)
Fixpoint improve (slots : int) (table cheaper : list int) : list int :=
  match table, cheaper with
  | old :: table, lack :: cheaper =>
      if lack <=? slots then []
      else (if lack - slots <? old then lack - slots else old) :: improve slots table cheaper
  | _, _ => []
  end.

(* The table with one more stack to choose, which gains `slots` for `cost` digs. *)
Fixpoint offer (cost slots : int) (table whole : list int) : list int :=
  if cost =? 0 then improve slots table whole
  else match table with [] => [] | old :: table => old :: offer (cost - 1) slots table whole end.

Fixpoint offer_all (g : int) (piles : list pile) (table : list int) : list int :=
  match piles with
  | [] => table
  | p :: rest =>
      let table := offer_all g rest table in
      if g <=? p_level p then table
      else let cost := depth_to g (p_below p) 1 in
           if cost =? 0 then table else offer cost (p_room p + cost) table table
  end.

(* n copies of x before `rest`, if n has no more bits than these. *)
Fixpoint copies (bits : nat) (n x : int) (rest : list int) : list int :=
  match bits with
  | O => rest
  | S bits =>
      if n =? 0 then rest
      else let rest := if n land 1 =? 0 then rest else x :: rest in
           if n =? 1 then rest else copies bits (n >> 1) x (copies bits (n >> 1) x rest)
  end.

(* The cheapest cover of the shortage at g; budget + 1 if that is more. *)
Definition digs_needed (g shortage budget : int) (piles : list pile) : int :=
  count_from 0 (offer_all g piles (copies 21 (budget + 1) shortage [])).

End Program.

Local Open Scope Z_scope.

(* Digging a stack with a lower level helps only once its level is g or more: at the first such
   depth it gains its room, and after that nothing. *)
Lemma depth_to_spec g o d last : dug o d last -> forall levels from,
  open_ok o -> level o < to_Z g -> below o = map to_Z levels ->
  0 < to_Z from -> to_Z from + Z.of_nat (length levels) < wB ->
  let gain := surplus (to_Z g) o - surplus (to_Z g) last in
  let cost := to_Z (depth_to g levels from) - to_Z from + 1 in
  gain <= 0 \/ 0 < cost <= d /\ cost <= Z.of_nat (length levels) /\ gain <= room o + cost.
Proof.
  induction 1 as [|o once d last digs deeper IH]; intros levels from ok low parts positive small;
    cbv zeta in *; [lia|].
  pose proof (dig_surplus (to_Z g) _ _ digs) as change. pose proof (dug_depth _ _ _ deeper).
  apply (dig_ok _ _ digs) in ok as [ok _]. apply dig_Some in digs as (_ & more & next).
  destruct levels as [|l levels]; rewrite next in parts; [discriminate|].
  injection parts as top parts.
  cbn [depth_to length] in *. destruct (lebP g l).
  - rewrite (dug_high _ _ _ _ deeper ok) by lia. by_reach.
  - specialize (IH levels (from + 1)%uint63 ok).
    rewrite add_exact, to_Z_1 in IH by (rewrite to_Z_1; lia).
    lapply IH; [clear IH; intros IH | lia]. specialize (IH parts). by_reach.
Qed.

(* The entries from the n-th on are positive, and no `outcome` of that cost leaves less. *)
Fixpoint bounds (outcome : Z -> Z -> Prop) (n : Z) (table : list int) : Prop :=
  match table with
  | [] => True
  | least :: rest =>
      0 < to_Z least /\ (forall cost lack, outcome cost lack -> cost <= n -> to_Z least <= lack) /\
      bounds outcome (n + 1) rest
  end.

Lemma improve_bounds price slots before after table : offered price (to_Z slots) before after ->
  forall cheaper n, bounds before n table -> bounds before (n - price) cheaper ->
  bounds after n (improve slots table cheaper).
Proof.
  intros choice.
  induction table as [|old table IH]; intros [|other cheaper] n; cbn [improve bounds]; auto.
  intros (positive & without & later) (_ & within & later').
  destruct (lebP other slots); [exact I|].
  assert (to_Z (if (other - slots <? old)%uint63 then other - slots else old) =
          Z.min (to_Z other - to_Z slots) (to_Z old)) as least.
  { destruct (ltbP (other - slots) old); rewrite sub_exact in * by lia; lia. }
  cbn [bounds]. rewrite least. clear least. repeat split; [lia | |].
  - intros cost lack (cost' & lack' & earlier & cases)%choice cheap.
    specialize (without _ _ earlier). specialize (within _ _ earlier). lia.
  - apply IH; [assumption | now replace (n + 1 - price) with (n - price + 1) by lia].
Qed.

Lemma offer_bounds price slots before after whole table :
  offered price (to_Z slots) before after -> bounds before 0 whole ->
  forall cost n, n + to_Z cost = price -> bounds before n table ->
  bounds after n (offer cost slots table whole).
Proof.
  intros choice all. induction table as [|old table IH]; intros cost n sum bounded; cbn [offer];
    destruct (eqbP cost 0) as [free | dear]; try exact I.
  - apply (improve_bounds _ _ _ _ _ choice _ _ bounded). now replace (n - price) with 0 by lia.
  - destruct bounded as (positive & without & later).
    repeat split; [assumption | | apply IH; [lia | assumption]].
    intros cost0 lack (cost' & lack' & earlier & cases)%choice cheap.
    specialize (without _ _ earlier). lia.
Qed.

Lemma unoffered_bounds slots before after table :
  offered 0 slots before after -> forall n, bounds before n table -> bounds after n table.
Proof.
  intros choice. induction table as [|old table IH]; intros n; [auto|].
  intros (positive & without & later). repeat split; auto.
  intros cost lack (cost' & lack' & earlier & cases)%choice cheap. specialize (without _ _ earlier).
  lia.
Qed.

Lemma offer_all_bounds g shortage piles table :
  Forall pile_ok piles -> bounds (outcomes (to_Z g) shortage []) 0 table ->
  bounds (outcomes (to_Z g) shortage (map open_of piles)) 0 (offer_all g piles table).
Proof.
  intros all first. induction all as [|p piles (ok & _ & small) _ IH]; [exact first|].
  cbn [offer_all map]. destruct (lebP g (p_level p)) as [high | low].
  - revert IH. apply (unoffered_bounds 0), outcomes_offered. intros d last digs.
    rewrite (dug_high _ _ _ _ digs ok high). lia.
  - assert (level (open_of p) < to_Z g) as lower by (simpl; lia).
    assert (to_Z 1 + Z.of_nat (length (p_below p)) < wB) as few by lia.
    pose proof (fun d last digs => depth_to_spec g _ d last digs _ 1 ok lower eq_refl eq_refl few)
      as gains.
    cbv zeta in gains. cbn [room open_of] in gains. destruct (eqbP (depth_to g (p_below p) 1) 0).
    + revert IH. apply (unoffered_bounds 0), outcomes_offered. intros d last ?%gains. lia.
    + eapply offer_bounds; [|exact IH | reflexivity | exact IH].
      apply outcomes_offered. intros d last ?%gains. lia.
Qed.

Lemma copies_all x bits : forall n rest, Forall (eq x) rest -> Forall (eq x) (copies bits n x rest).
Proof.
  induction bits as [|bits IH]; intros n rest all; cbn [copies]; [assumption|].
  repeat destruct (_ =? _)%uint63; auto.
Qed.

Lemma bounds_length (outcome : Z -> Z -> Prop) cost lack table : outcome cost lack -> lack <= 0 ->
  forall n, n <= cost -> bounds outcome n table -> n + Z.of_nat (length table) <= cost.
Proof.
  intros possible covered.
  induction table as [|least table IH]; intros n; cbn [bounds length]; [lia|].
  intros cheap (positive & bound & later). specialize (bound _ _ possible). specialize (IH (n + 1)).
  lapply IH; [intros more; apply more in later|]; lia.
Qed.

Theorem digs_needed_sound g shortage budget piles short :
  Forall pile_ok piles -> 0 < to_Z shortage <= short (to_Z g) ->
  digs_at_least (map open_of piles) short (to_Z (digs_needed g shortage budget piles)).
Proof.
  intros ok lacking. apply (lemma_1_supply (to_Z g) (to_Z shortage)); [apply lacking|].
  intros cost lack reached paid covered. unfold digs_needed. rewrite count_from_spec.
  pose proof (copies_all shortage 21 (budget + 1) [] (Forall_nil _)) as constant.
  generalize dependent (copies 21 (budget + 1) shortage []). intros table constant.
  assert (0 + Z.of_nat (length (offer_all g piles table)) <= cost); [|lia].
  apply (bounds_length _ _ _ _ reached covered _ paid), offer_all_bounds; [assumption|].
  generalize 0. induction constant as [|? table <- _ IH]; intros n; repeat split;
    [lia | | apply IH].
  now intros ? ? ->%outcomes_none _.
Qed.
