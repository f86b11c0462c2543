(* The start of the game in primitive integers, and the proof `counting`: it has no schedule. *)
From Coq Require Import String List ZArith Lia Bool.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Sums Game Ranks PlanWins.
From Cpmp.Search.Program Require Import Piles Balance Stacked Digging.
Import ListNotations.
Local Open Scope Z_scope.

Definition within_limits (height : nat) (b : bay) : bool :=
  (Z.of_nat height <=? limit) && (Z.of_nat (length b) <=? limit) &&
  (Z.of_nat (length (concat b)) <=? limit).

Definition int_ranks (b : bay) : list (list int) := map (map of_Z) (ranked b).

Definition int_ground (b : bay) : int := of_Z (ground_of b).

Definition start_piles (height : nat) (b : bay) : list pile :=
  map (fold_right push (empty_pile (int_of height) (int_ground b))) (int_ranks b).

Fixpoint leaving_count (piles : list pile) : int :=
  match piles with [] => 0 | p :: rest => p_count p + leaving_count rest end%uint63.

Definition beyond_limits : verdict := Undecided "the bay or the bound is beyond the limits" [].
Definition too_long : verdict := Undecided "the counting argument takes too long to check" [].

(* Has a real bay a schedule for so many moves? *)
Definition bay_schedule (b : balance) (piles : list pile) (moves : int) : outcome :=
  let bad := leaving_count piles in
  if (moves <? bad)%uint63 then Lost else search_schedule b piles [] (moves - bad).

Definition check_counting (height : nat) (b : bay) (horizon : nat) : verdict :=
  if within_limits height b && (Z.of_nat horizon <=? limit) then
    let piles := start_piles height b in
    match bay_schedule (balance_of piles [] []) piles (int_of horizon) with
    | Lost => Accepted
    | Scheduled => Rejected "counting does not give this lower bound" []
    | GaveUp => too_long
    end
  else beyond_limits.

Section Real.
Variables (height : nat) (h ground : int).
Hypothesis (tall : to_Z h = Z.of_nat height) (small : Z.of_nat height <= limit).

Lemma real_start piles b : Forall2 (stands_for height h ground) piles b ->
  Forall pile_ok piles /\ position_of piles [] [] = start height (to_Z ground) b /\
  (forall c, In c (concat b) -> c <= to_Z ground) /\ length piles = length b.
Proof.
  unfold position_of, start.
  induction 1 as
    [|p s piles b (ok & alike & low)%(stands_start _ _ _ tall small) _
      (all & [= same] & under & width)];
    [now repeat split|].
  cbn [map concat length]. rewrite alike, same, width. repeat split; auto.
  rewrite Forall_forall in low. intros c [|]%in_app_or; auto.
Qed.

Lemma leaving_count_spec piles b : Forall2 (stands_for height h ground) piles b ->
  to_Z (leaving_count piles) = Z.of_nat (badly_placed b) mod wB.
Proof.
  induction 1 as [|p s piles b [counted _]%(stands_sizes _ _ _ tall small) _ IH]; [reflexivity|].
  cbn [leaving_count]. rewrite add_spec, IH, counted, Zplus_mod_idemp_r.
  now rewrite <- Nat2Z.inj_add.
Qed.

Theorem bay_schedule_lost weights piles b moves plan :
  Forall2 (stands_for height h ground) piles b -> Z.of_nat (length piles) <= limit ->
  to_Z moves <= limit ->
  balanced weights (position_of piles [] []) -> bay_schedule weights piles moves = Lost ->
  sorts height b plan -> to_Z moves < Z.of_nat (length plan).
Proof.
  intros real narrow few described lost valid. apply Z.nle_gt. intros short.
  pose proof (badly_placed_move _ _ _ valid) as least.
  pose proof (leaving_count_spec _ _ real) as counted.
  rewrite Z.mod_small in counted by lia. destruct (real_start _ _ real) as (ok & alike & low & _).
  unfold bay_schedule in lost. destruct (ltbP moves (leaving_count piles)); [lia|].
  apply (search_schedule_lost _ _ _ []) in lost; [| |assumption].
  - apply lost. rewrite alike, sub_exact by lia.
    apply (winnable_more _ _ _ (plan_wins _ _ _ _ low valid)). lia.
  - split; auto; [easy | rewrite sub_exact; lia].
Qed.

End Real.

Section Limited.
Variables (height : nat) (b : bay).
Hypothesis limited : within_limits height b = true.

Lemma limits_spec :
  to_Z (int_of height) = Z.of_nat height /\ Z.of_nat height <= limit /\
  Z.of_nat (length b) <= limit /\
  to_Z (int_ground b) = ground_of b /\ ground_of b <= limit.
Proof.
  unfold within_limits in limited. pose proof (ground_range b).
  unfold int_ground. rewrite int_of_spec, of_Z_spec; lia.
Qed.

Lemma int_ranks_spec : map (map to_Z) (int_ranks b) = ranked b.
Proof.
  unfold int_ranks. rewrite map_map. rewrite <- map_id. apply map_ext_in. intros s inside.
  rewrite map_map. rewrite <- map_id. apply map_ext_in. intros c member.
  assert (0 <= c < ground_of b) by (apply ranked_range, in_concat; eauto).
  rewrite of_Z_spec. apply Z.mod_small. pose proof limits_spec. lia.
Qed.

Hypothesis low : fits height b.

Lemma start_piles_stand :
  Forall2 (stands_for height (int_of height) (int_ground b)) (start_piles height b) (ranked b).
Proof.
  pose proof (ranked_fits _ _ low) as short. pose proof (ranked_range b) as range.
  destruct limits_spec as (_ & _ & _ & top & _). rewrite <- top in range. unfold start_piles.
  rewrite <- int_ranks_spec in *. induction (int_ranks b) as [|s stacks IH]; [constructor|].
  cbn [map concat] in *. apply Forall_cons_iff in short as [first short].
  constructor; [clear IH | apply IH; auto using in_or_app].
  induction s as [|c s IH]; cbn [map fold_right length] in *; constructor;
    [apply IH; [lia|] | | lia].
  - intros d inside. now apply range, in_cons.
  - apply Z.lt_le_incl, range, in_eq.
Qed.

Lemma start_piles_spec :
  Forall pile_ok (start_piles height b) /\
  position_of (start_piles height b) [] [] = start height (ground_of b) (ranked b) /\
  length (start_piles height b) = length b.
Proof.
  destruct limits_spec as (tall & small & _ & <- & _).
  destruct (real_start _ _ _ tall small _ _ start_piles_stand) as (? & ? & _ & ->).
  auto using ranked_length.
Qed.

End Limited.

Theorem counting height b horizon :
  fits height b -> check_counting height b horizon = Accepted -> refuted height b horizon.
Proof.
  unfold check_counting. intros low. destruct andb eqn:sizes; [|discriminate].
  apply andb_prop in sizes as [limited few%Z.leb_le].
  destruct bay_schedule eqn:lost; try discriminate.
  intros _ plan valid%ranked_sorts.
  destruct (limits_spec _ _ limited) as (tall & small & narrow & _).
  assert (to_Z (int_of horizon) = Z.of_nat horizon) as moves by (apply int_of_spec; lia).
  apply Nat2Z.inj_lt. rewrite <- moves.
  refine (bay_schedule_lost _ _ _ tall small _ _ _ _ _ (start_piles_stand _ _ limited low) _ _
      (balance_of_ok _ _ _) lost valid).
  - now destruct (start_piles_spec _ _ limited low) as (_ & _ & ->).
  - now rewrite moves.
Qed.
