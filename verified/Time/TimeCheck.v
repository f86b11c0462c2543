(* The check of a bound on time: the constants, the listed bays, and every cube that the prices do
   not exclude. *)
From Coq Require Import String List ZArith Lia Bool.
From Cpmp Require Import Statement Timed Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Sums LeastHeight Ranks.
From Cpmp.Search.Program Require Import Piles Start.
From Cpmp.Time Require Import Cargo Landing Merging Constants Prices.
From Cpmp.Time Require Import Marked DropTable Weights Listed ListedSound.
Import ListNotations.
Local Open Scope Z_scope.

(* The content of time.bin. The prices have the shape of the bay, from the ground up. *)
Record time_proof :=
  { constants_of : constants; prices_of : list (list Z); listed_of : list listed_bay }.

(* Each stack's piles have surcharges. It tests the cubes whose surcharges are less than `spare`. *)
Fixpoint each_cube (test : list pile -> verdict) (choices : list (list (Z * pile))) (spare : Z)
    (chosen : list pile) : verdict :=
  if spare <=? 0 then Accepted
  else match choices with
       | [] => test (rev_append chosen [])
       | own :: rest => each (fun '(x, p) => each_cube test rest (spare - x) (p :: chosen)) own
       end.

Lemma each_cube_sound {A} test (choices : A -> list (Z * pile)) x p all :
  (forall s, In (x s, p s) (choices s) /\ 0 <= x s) -> forall spare chosen,
  each_cube test (map choices all) spare chosen = Accepted -> total x all < spare ->
  test (rev_append chosen (map p all)) = Accepted.
Proof.
  intros offered. induction all as [|s all IH]; intros spare chosen; cbn [map each_cube total];
    destruct (Z.leb_spec spare 0); try easy; try lia.
  - enough (0 <= x s + total x all) by lia.
    apply (total_nonneg x (s :: all)), Forall_forall. intros. apply offered.
  - rewrite each_accepted. intros each cheap.
    apply (IH _ _ (each _ (proj1 (offered s)))). lia.
Qed.

Section Cubes.
Variables (z : setting) (ground : Z) (b : bay) (k : constants) (prices : list (list Z)).

(* The least cost of stack s, and its surcharge and pile for each keep. *)
Definition keeps_of (s : nat) : Z * list (Z * pile) :=
  let offered := offers z b prices s in
  let costs := map (fun keep => (keep, stack_cost z ground b prices (k_per_move k) offered s keep))
                   (seq 0 (S (good (stack_at b s)))) in
  let lowest := least (Z.of_N never) (map snd costs) in
  (lowest, map (fun '(keep, x) => (x - lowest, mark z ground s keep (stack_at b s))) costs).

Definition check_cubes (test : list pile -> verdict) (fewest : nat) (lower : N) : verdict :=
  let all := map keeps_of (seq 0 (stacks z)) in
  let by_prices := total fst all + Z.of_N (k_per_move k) * Z.of_nat fewest - Z.of_N (k_lead k) in
  each_cube test (map snd all) (Z.of_N lower - by_prices) [].

Hypothesis (tested : suits z) (cheap : (k_per_move k <= repeat_cost z)%N).
Hypothesis starts :
  forall s, (s < stacks z)%nat -> (travel z <= empty (machine z) None s + k_lead k)%N.

Lemma check_cubes_sound test fewest lower plan :
  usual (tiers z) (stacks z) ground b -> sorts (tiers z) b plan -> (fewest <= length plan)%nat ->
  check_cubes test fewest lower = Accepted -> (time (machine z) (tiers z) None b plan < lower)%N ->
  test (marked z ground b (least_height (tiers z) b plan)) = Accepted.
Proof.
  intros usual valid long checked fast. set (keep := least_height (tiers z) b plan).
  set (own s := stack_cost z ground b prices (k_per_move k) (offers z b prices s) s (keep s)).
  unfold check_cubes in checked. rewrite map_map, total_map in checked.
  apply (each_cube_sound _ _ (fun s => own s - fst (keeps_of s))
           (fun s => mark z ground s (keep s) (stack_at b s))) in checked; [exact checked | |].
  - intros s. pose proof (least_height_good _ _ _ s valid) as good. fold keep in good.
    unfold keeps_of. cbn [fst snd]. set (costs := map _ (seq 0 _)).
    assert (In (keep s, own s) costs) as inside
      by (apply in_map_iff; exists (keep s); rewrite in_seq; intuition lia).
    split; [apply in_map_iff; now exists (keep s, own s)|].
    apply Zle_minus_le_0, least_le, (in_map snd _ _ inside).
  - clear checked.
    destruct (plan_lands _ _ tested _ _ usual valid) as (some & trips & lands & bound).
    pose proof (bound_by_prices _ _ _ prices (k_per_move k) _ _ lands) as priced.
    fold keep own in priced.
    rewrite (total_ext own (fun s => own s - fst (keeps_of s) + fst (keeps_of s))),
      total_add in priced
      by (intros; lia).
    rewrite (landing_length _ _ _ _ _ lands) in priced. specialize (bound None).
    fold keep in bound, priced.
    assert (Z.of_N (k_per_move k) * (Z.of_nat fewest - Z.of_nat (length (cargo (stacks z) b
      keep))) <=
            Z.of_N (repeat_cost z) * repeats_of z b plan) as repeats.
    { transitivity (Z.of_N (k_per_move k) * repeats_of z b plan);
        [apply Z.mul_le_mono_nonneg_l; unfold repeats_of, keep | apply Z.mul_le_mono_nonneg_r];
          lia. }
    destruct plan as [|[from to] rest]; [lia|]. destruct valid as (next & [? [F]]%step_moved & _).
    rewrite (usual_width _ _ _ _ usual) in F. apply starts in F. lia.
Qed.

End Cubes.

Definition cube_left_out : verdict :=
  Rejected "the proof of time leaves out a cube that no bound excludes" [].

Definition fit_integers (z : setting) (lower : N) : bool :=
  forallb (fun x => x <? never)%N
          (lower :: travel z :: map (fun h => drop (machine z) (S h)) (seq 0 (tiers z))).

(* No plan of `fewest` moves or more takes less than `lower`. *)
Definition check_time (c : crane) (height : nat) (b : bay) (fewest : nat) (lower : N)
    (p : time_proof) : verdict :=
  let k := constants_of p in
  let z := setting_of c height (length b) k in
  if negb (within_limits height b && fit_integers z lower) then beyond_limits
  else if negb (suitable c height (length b) k)
  then Rejected "the constants in the proof of time do not suit the crane" []
  else
    let t := tables_of z in
    let index := index_of (listed_of p) in
    let start := row_of z (empty (machine z) None) in
    let left := of_time lower in
    (if (lower =? 0)%N then Accepted
     else check_cubes z (ground_of b) (ranked b) k (prices_of p)
            (fun piles => settled t index cube_left_out piles start left None 0) fewest lower);;
    each (check_listed t index) (listed_of p).

Lemma time_map f c height plan : forall over b,
  time c height over (map (map f) b) plan = time c height over b plan.
Proof.
  assert (forall b s, top_tier (map (map f) b) s = top_tier b s) as tiers.
  { intros b s. change (length (stack_at (map (map f) b) s) = length (stack_at b s)).
    rewrite stack_at_map. apply map_length. }
  induction plan as [|[from to] rest IH]; intros over b; [easy|]. cbn [time]. rewrite step_map.
  destruct (step height b (from, to)); [|easy]. cbn [option_map]. now rewrite IH, !tiers.
Qed.

Theorem check_time_sound c height b fewest lower p :
  fits height b -> (forall plan, sorts height b plan -> (fewest <= length plan)%nat) ->
  check_time c height b fewest lower p = Accepted ->
  forall plan, sorts height b plan -> (lower <= time c height None b plan)%N.
Proof.
  intros low long. unfold check_time. set (k := constants_of p). set (z := setting_of _ _ _ _).
  destruct (within_limits height b) eqn:limited, (fit_integers z lower) eqn:small; try discriminate.
  destruct (suitable _ _ _ _) eqn:suited; [|discriminate]. cbn [andb negb].
  apply suitable_spec in suited as (tested & merge & cheap & starts). fold z in tested, starts.
  intros [cubes listed]%both_accepted. destruct (N.eqb_spec lower 0); [lia|].
  enough (forall plan, sorts height b plan ->
    lower <= time (machine z) height None b plan)%N as bound.
  { intros plan valid. cbn [z machine setting_of] in bound. destruct (k_merging k); [|auto].
    destruct (merging _ _ _ _ (merge eq_refl) _ _ eq_refl valid) as (merged & ->%bound & faster).
    exact faster. }
  unfold fit_integers in small. rewrite forallb_forall in small.
  assert (forall x, (x <? never)%N = true -> Z.of_N x < wB) as fit by (unfold never; lia).
  assert (unwrapped z) as short.
  { split; [|intros h inside]; apply fit, small; [now right; left|]. do 2 right.
    apply (in_map (fun h => drop (machine z) (S h))), in_seq. lia. }
  assert (Z.of_nat (tiers z) <= limit /\ Z.of_nat (stacks z) <= limit /\ 0 <= ground_of b <= limit)
    as limits by (pose proof (limits_spec _ _ limited); pose proof (ground_range b); cbn; lia).
  assert (usual (tiers z) (stacks z) (ground_of b) (ranked b)) as usual.
  { split; [apply ranked_length | now apply ranked_fits | intros x ?%ranked_range; lia]. }
  intros plan valid. pose proof (long _ valid) as many. apply ranked_sorts in valid.
  rewrite <- (time_map (rank (priorities b))). fold (ranked b). apply N.le_ngt. intros fast.
  apply (check_cubes_sound _ _ _ _ _ tested cheap starts _ _ _ _ usual valid many) with (2 := fast)
    in cubes.
  apply (settled_sound _ _ _ tested short limits) in cubes; try (assumption || discriminate).
  - rewrite of_time_exact in cubes by apply fit, small, in_eq.
    change (tiers z) with height in cubes. lia.
  - now apply listed_claims_hold.
  - now apply (plan_lands _ (ground_of b)).
Qed.
