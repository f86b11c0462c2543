(* "The last drops" of encodings/time.md. Entry n of a table is the cheapest way to drop n
   containers on the stacks so far. A sum that wraps around only falls, so none needs a limit. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Statement Timed Base.Bays Base.Ints.
From Cpmp.Search.Math Require Import Sums.
From Cpmp.Search.Program Require Import Piles.
From Cpmp.Time Require Import Cargo Landing Prices Marked.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

Definition unreachable : int := 35184372088832.

Fixpoint skip (n : int) (items : list int) : list int :=
  match items with
  | _ :: rest => if n =? 0 then items else skip (n - 1) rest
  | [] => []
  end.

(* The smaller of `old` and `new` + d in each place. There is a place for each of `fitting`. *)
Fixpoint relax (fitting old new : list int) (d : int) : list int :=
  match fitting, new with
  | [], _ => []
  | _, [] => old
  | _ :: fitting, y :: new =>
      match old with
      | x :: old => (if x <=? y + d then x else y + d) :: relax fitting old new d
      | [] => y + d :: relax fitting [] new d
      end
  end.

(* The table with one more stack, whose drops from the bottom up are given. *)
Fixpoint spread (fitting table drops : list int) : list int :=
  match drops, table with
  | d :: drops, x :: rest => x :: relax fitting rest (spread fitting table drops) d
  | _, _ => table
  end.

Fixpoint by_level (p : pile) (piles : list pile) : list pile :=
  match piles with
  | q :: rest => if p_level q <? p_level p then q :: by_level p rest else p :: piles
  | [] => [p]
  end.

Fixpoint up_to (level : int) (ranks : list int) : list int :=
  match ranks with
  | c :: rest => if c <=? level then c :: up_to level rest else up_to level rest
  | [] => []
  end.

(* `level` is the highest so far. *)
Fixpoint fill (height : int) (drops ranks : list int) (piles : list pile) (level : int)
    (table : list int) : list int :=
  match piles with
  | [] => table
  | p :: rest =>
      let level := if level <=? p_level p then p_level p else level in
      fill height drops ranks rest level
           (spread (up_to level ranks) table (skip (height - p_room p) drops))
  end.

Definition least_drops (height : int) (drops : list int) (piles : list pile) : int :=
  let ranks := flat_map p_leaving piles in
  nth (length ranks) (fill height drops ranks (fold_right by_level [] piles) 0 [0]) unreachable.

End Program.

Local Open Scope Z_scope.

Definition of_time (t : N) : int := of_Z (Z.of_N t).

Lemma of_time_le t : to_Z (of_time t) <= Z.of_N t.
Proof. unfold of_time. rewrite of_Z_spec. apply Z.mod_le; lia. Qed.

Lemma add_le a b : to_Z (a + b) <= to_Z a + to_Z b.
Proof. lia. Qed.

Lemma skip_seq (f : nat -> int) n : forall first k i, to_Z i = Z.of_nat k ->
  skip i (map f (seq first n)) = map f (seq (first + k) (n - k)).
Proof.
  induction n as [|n IH]; intros first k i exact; [reflexivity|]. cbn [seq map skip].
  destruct (eqbP i 0), k as [|k]; try lia; [now rewrite Nat.add_0_r|].
  rewrite (IH _ k), Nat.add_succ_comm by lia. reflexivity.
Qed.

Definition has (table : list int) (n : nat) (v : Z) : Prop :=
  exists x, nth_error table n = Some x /\ to_Z x <= v.

Lemma relax_has d v fitting : forall n old new, (n < length fitting)%nat ->
  has old n v \/ has new n (v - to_Z d) -> has (relax fitting old new d) n v.
Proof.
  induction fitting as [|c fitting IH]; intros n old [|y new] inside either; cbn [length] in inside;
    try lia; cbn [relax].
  - destruct either as [|(? & none & _)]; [assumption | now destruct n].
  - pose proof (add_le y d). destruct n as [|n].
    + destruct old as [|x old], either as [(? & [= <-] & ?) | (? & [= <-] & ?)];
        (eexists; split; [reflexivity|]); try destruct (lebP x (y + d)); lia.
    + destruct old as [|x old]; apply IH; try lia; [|exact either].
      now destruct either as [(? & ? & _)|]; [|right].
Qed.

Lemma spread_has fitting table n v : has table n v -> forall drops own,
  (own <= length drops)%nat -> (n + own <= length fitting)%nat ->
  has (spread fitting table drops) (n + own) (v + total to_Z (firstn own drops)).
Proof.
  intros old. destruct table as [|x rest]; [destruct old as (? & none & _); now destruct n|].
  induction drops as [|d drops IH]; intros [|own] enough few; cbn [length firstn total] in *;
    try lia; rewrite ?Nat.add_0_r, ?Z.add_0_r; [exact old | |]; cbn [spread].
  - destruct n as [|n]; [exact old|]. apply relax_has; [lia | now left].
  - rewrite Nat.add_succ_r. apply relax_has; [lia | right].
    destruct (IH own) as (y & found & ?); [lia.. |]. exists y. split; [exact found | lia].
Qed.

Lemma by_level_permuted piles : Permutation (fold_right by_level [] piles) piles.
Proof.
  induction piles as [|p piles IH]; [easy|]. cbn [fold_right]. rewrite <- IH at 2. clear IH.
  induction (fold_right by_level [] piles) as [|q rest IH]; [easy|]. cbn [by_level].
  destruct (_ <? _)%uint63; [|easy]. rewrite IH. apply perm_swap.
Qed.

Lemma up_to_length level ranks :
  Z.of_nat (length (up_to level ranks)) = total (fun c => reach (to_Z c) (to_Z level) 1) ranks.
Proof.
  induction ranks as [|c rest IH]; [easy|]. cbn [up_to total]. rewrite <- IH.
  destruct (lebP c level); cbn [length]; by_reach.
Qed.

Definition drop_list (z : setting) : list int :=
  map (fun h => of_time (drop (machine z) (S h))) (seq 0 (tiers z)).

Lemma drop_list_climb z n : forall keep room, (n <= room)%nat ->
  total to_Z (firstn n (map (fun h => of_time (drop (machine z) (S h))) (seq keep room)))
  <= climb z keep n.
Proof.
  induction n as [|n IH]; intros keep [|room] few; try easy. cbn [seq map firstn total climb].
  apply Z.add_le_mono; [apply of_time_le | apply IH; lia].
Qed.

Section Landing.
Context {z ground b keep trips} (ok : markable z ground b keep) (lands :
  landing z ground b keep trips).
Let pile_at t := mark z ground t (keep t) (stack_at b t).
Let ranks := flat_map p_leaving (marked z ground b keep).
Let low_arrivals g t := reach (to_Z (p_level (pile_at t))) g (Z.of_nat (arrivals t trips)).

Lemma total_ranks f :
  total (fun c => f (to_Z c)) ranks = total (fun j => f (rank_of (fst j))) trips.
Proof.
  rewrite <- (total_map (fun i => f (rank_of i)) fst), (landing_cargo _ _ _ _ _ lands).
  unfold ranks, marked, cargo. rewrite !total_flat_map, total_map. apply total_ext. intros i _.
  cbn [mark p_leaving]. rewrite total_map. apply total_ext. now intros x ->%(item_exact _ _ ok).
Qed.

(* The stacks up to a level take only containers up to that level. *)
Lemma low_arrivals_fit g :
  total (low_arrivals (to_Z g)) (seq 0 (stacks z)) <= Z.of_nat (length (up_to g ranks)).
Proof.
  rewrite up_to_length, (total_ranks (fun c => reach c (to_Z g) 1)).
  rewrite <- (total_by_stack _ _ _ (landing_inside _ _ _ _ _ lands)). apply total_le. intros t _.
  unfold low_arrivals, pile_at. rewrite (mark_level _ _ ok). destruct lands as [_ levels _].
  clear - levels. induction levels as [|[i d] rest (_ & _ & fit) _ IH]; [cbn; by_reach|].
  rewrite arrivals_cons. cbn [onto filter fst snd] in *. fold (onto t rest).
  destruct (Nat.eqb_spec d t) as [->|]; cbn [total fst]; by_reach.
Qed.

Lemma fill_has order : forall level table n v, has table n v ->
  (forall g, to_Z level <= to_Z g ->
     Z.of_nat n + total (low_arrivals (to_Z g)) order <= Z.of_nat (length (up_to g ranks))) ->
  exists m, Z.of_nat m = Z.of_nat n + total (fun t => Z.of_nat (arrivals t trips)) order /\
    has (fill (of_count (tiers z)) (drop_list z) ranks (map pile_at order) level table) m
        (v + total (fun t => climb z (keep t) (arrivals t trips)) order).
Proof.
  induction order as [|t order IH]; intros level table n v old fit; cbn [map fill total] in *.
  { exists n. now rewrite !Z.add_0_r. }
  set (top := if (level <=? p_level (pile_at t))%uint63 then p_level (pile_at t) else level).
  assert (to_Z level <= to_Z top /\ to_Z (p_level (pile_at t)) <= to_Z top) as [higher own]
    by (unfold top; destruct (lebP level (p_level (pile_at t))); lia).
  clearbody top.
  assert (forall g, to_Z top <= to_Z g -> Z.of_nat (n + arrivals t trips) +
            total (low_arrivals (to_Z g)) order <= Z.of_nat (length (up_to g ranks))) as fit'.
  { intros g high. specialize (fit g (Z.le_trans _ _ _ higher high)).
    unfold low_arrivals at 1 in fit. generalize dependent (p_level (pile_at t)). intros. by_reach. }
  pose proof (landing_room _ _ _ _ _ lands t) as room.
  edestruct (IH top) as (m & count & found); [|exact fit' | exists m; split; [lia|]];
    [|rewrite Z.add_assoc; exact found].
  unfold drop_list. rewrite (skip_seq _ _ _ (keep t)).
  - edestruct (spread_has (up_to top ranks) _ _ _ old) as (x & found & small);
      [| |exists x; split; [exact found|]].
    + rewrite map_length, seq_length. lia.
    + specialize (fit' top (Z.le_refl _)).
      enough (0 <= total (low_arrivals (to_Z top)) order) by lia.
      apply total_nonneg, Forall_forall. intros. unfold low_arrivals, reach.
      destruct (_ <=? _); lia.
    + rewrite small. apply Z.add_le_mono_l, drop_list_climb. lia.
  - destruct (mark_sizes _ _ ok t) as (? & ? & _ & free). fold (pile_at t) in free.
    pose proof (of_Z_exact (Z.of_nat (tiers z))). unfold of_count. rewrite sub_exact; lia.
Qed.

Theorem least_drops_le :
  to_Z (least_drops (of_count (tiers z)) (drop_list z) (marked z ground b keep)) <=
  last_drops z keep trips.
Proof.
  unfold least_drops. fold ranks.
  destruct (Permutation_map_inv _ _ (by_level_permuted (marked z ground b keep)))
    as (order & -> & alike).
  destruct (fill_has order 0%uint63 [0%uint63] O 0) as (m & count & x & found & small).
  - now exists 0%uint63.
  - intros g _. rewrite <- alike. apply low_arrivals_fit.
  - rewrite <- alike in count, small. replace (length ranks) with m.
    + apply (nth_error_nth _ _ unreachable) in found. now rewrite <- found in small.
    + apply Nat2Z.inj. rewrite count, <- (Z.mul_1_l (Z.of_nat (length ranks))), <- total_const.
      rewrite (total_ranks (fun _ => 1)),
        <- (total_by_stack _ _ _ (landing_inside _ _ _ _ _ lands)).
      apply total_ext. intros t _. now rewrite total_const, Z.mul_1_l.
Qed.

End Landing.
