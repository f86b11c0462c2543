(* "Floors and ceilings" of encodings/search.md: the check behind the SAT rule `no_schedule`. *)
From Coq Require Import List ZArith Lia Sorted Bool.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints.
From Cpmp.Search.Math Require Import Sums Lists Game Supply Ranks LeastHeight PlanWins.
From Cpmp.Search.Program Require Import Piles Balance Digging Start.
Import ListNotations.
Local Open Scope nat_scope.

(* What every call for one bay needs: the piles of the start, unless it is beyond the limits. *)
Definition yard := option (list pile).

Definition prepare (height : nat) (b : bay) : yard :=
  if within_limits height b then Some (start_piles height b) else None.

Fixpoint dig_times (n : nat) (p : pile) : pile :=
  match n, p_below p with
  | S n, next :: deeper => dig_times n (dig_pile p next deeper)
  | _, _ => p
  end.

(* The pile dug down to its ceiling, which may be dug on only down to its floor. *)
Definition confined (p : pile) (floor ceiling : nat) : option pile :=
  let good := length (p_below p) in
  let keep := Nat.min good ceiling in
  if keep <? floor then None
  else let q := dig_times (good - keep) p in
       Some (Pile (p_leaving q) (p_count q) (p_level q) (p_room q)
           (firstn (keep - floor) (p_below q))).

Fixpoint confine (piles : list pile) (limits : list (nat * nat)) : option (list pile) :=
  match piles, limits with
  | p :: piles, (floor, ceiling) :: limits =>
      match confined p floor ceiling, confine piles limits with
      | Some q, Some rest => Some (q :: rest)
      | _, _ => None
      end
  | _, _ => Some []
  end.

(* `limits` has a floor and a ceiling for each stack. The digs down to the ceilings use up slack. *)
Definition no_schedule (y : yard) (slack : nat) (limits : list (nat * nat)) : outcome :=
  match y with
  | None => GaveUp
  | Some piles =>
      if (length limits =? length piles) && (Z.of_nat slack <=? limit)%Z then
        match confine piles limits with
        | None => Lost
        | Some lowered =>
            let digs := (leaving_count lowered - leaving_count piles)%uint63 in
            if (int_of slack <? digs)%uint63 then Lost
            else exact_search (balance_of lowered [] []) lowered [] (int_of slack - digs)
        end
      else GaveUp
  end.

Section Stack.
Variables (height : nat) (ground : Z).

Lemma below_length p top bottom :
  open_of p = open_stack height ground top bottom -> length (p_below p) = length bottom.
Proof.
  intros alike.
  pose proof (f_equal (@length Z) (open_stack_levels height ground top bottom)) as levels.
  rewrite <- alike, app_length in levels. cbn [length open_of below] in levels.
  rewrite map_length in levels. lia.
Qed.

Lemma dig_times_spec n : forall p top bottom,
  pile_ok p -> open_of p = open_stack height ground top bottom -> n <= length bottom ->
  pile_ok (dig_times n p) /\
  open_of (dig_times n p) = open_stack height ground (top ++ firstn n bottom) (skipn n bottom).
Proof.
  induction n as [|n IH]; intros p top bottom ok alike deep; [simpl; now rewrite app_nil_r|].
  pose proof (below_length _ _ _ alike) as many. destruct bottom as [|c bottom]; [inversion deep|].
  cbn [dig_times firstn skipn]. destruct (p_below p) as [|next deeper] eqn:parts; [discriminate|].
  destruct (dig_pile_spec _ _ _ ok parts) as [digs ok'].
  change (c :: firstn n bottom) with ([c] ++ firstn n bottom).
  rewrite app_assoc. apply IH; [assumption | | now apply le_S_n]. rewrite alike in digs.
  generalize dependent (open_of (dig_pile p next deeper)). clear. unfold dig, open_stack. intros o.
  destruct bottom; cbn [below leaving level room app tl hd]; intros [= <-]; f_equal; cbn [length];
    lia.
Qed.

Lemma confined_spec p s floor ceiling low :
  pile_ok p -> open_of p = start_stack height ground s -> floor <= low <= ceiling ->
  low <= good s ->
  exists q, confined p floor ceiling = Some q /\ pile_ok q /\
  allows height ground low s (open_of q) /\
    (leavers (open_of p) <= leavers (open_of q))%Z.
Proof.
  intros ok alike range stays. unfold confined. rewrite (below_length _ _ _ alike).
  assert (length (skipn (bad s) s) = good s) as kept by apply skipn_length. rewrite kept.
  set (keep := Nat.min (good s) ceiling). destruct (Nat.ltb_spec keep floor); [lia|].
  destruct (dig_times_spec (good s - keep) _ _ _ ok alike) as [ok' dug]; [lia|].
  generalize dependent (dig_times (good s - keep) p).
  intros q ([ordered short] & counted & small) dug.
  eexists. split; [reflexivity|]. set (lowered := Pile _ _ _ _ _).
  assert (open_of lowered = with_digs (keep - floor) (open_of q)) as floored.
  { unfold open_of, with_digs. simpl. now rewrite firstn_map. }
  split; [split|split]; rewrite ?floored.
  - split; [exact (Sorted_firstn (S (keep - floor)) _ ordered) | exact short].
  - cbn [lowered p_count p_leaving p_room p_below]. rewrite firstn_length. lia.
  - rewrite dug. do 3 eexists. split; [|split; [|reflexivity]].
    + now rewrite <- app_assoc, !firstn_skipn.
    + rewrite skipn_length. lia.
  - rewrite dug, alike. unfold leavers. simpl. rewrite app_length. lia.
Qed.

Lemma confine_spec piles : forall (b : bay) limits (low : nat -> nat),
  Forall pile_ok piles -> map open_of piles = map (start_stack height ground) b ->
  length limits = length piles ->
  (forall i, low i <= good (stack_at b i)) ->
  (forall i floor ceiling, nth_error limits i = Some (floor, ceiling) ->
     floor <= low i <= ceiling) ->
  exists lowered, confine piles limits = Some lowered /\ Forall pile_ok lowered /\
  length lowered = length piles /\
    (total leavers (map open_of piles) <= total leavers (map open_of lowered))%Z /\
    forall i o, nth_error (map open_of lowered) i = Some o ->
    allows height ground (low i) (stack_at b i) o.
Proof.
  induction piles as [|p piles IH];
    intros [|s b] [|[floor ceiling] limits] low ok alike width stays range;
    try discriminate; [exists []; repeat split; try easy; now intros [|]|].
  apply Forall_cons_iff in ok as [ok all]. cbn [map] in alike.
  destruct (confined_spec p s floor ceiling (low 0) ok (f_equal (hd (open_of p)) alike)
      (range 0 _ _ eq_refl) (stays 0))
    as (q & first & ok' & allowed & more).
  destruct (IH b limits (fun i => low (S i)) all (f_equal (@tl _) alike) (eq_add_S _ _ width)
      (fun i => stays (S i)) (fun i => range (S i)))
    as (lowered & rest & all' & width' & more' & allowed').
  exists (q :: lowered). cbn [confine map total length]. rewrite first, rest.
  repeat split; auto; [lia|].
  intros [|i] o; [now intros [= <-] | apply allowed'].
Qed.

End Stack.

Lemma leaving_count_total piles : Forall pile_ok piles -> (Z.of_nat (length piles) <= limit)%Z ->
  to_Z (leaving_count piles) = total leavers (map open_of piles).
Proof.
  intros ok narrow.
  enough (to_Z (leaving_count piles) = total leavers (map open_of piles) /\
          (to_Z (leaving_count piles) <= limit * Z.of_nat (length piles))%Z) by easy.
  induction ok as [|p piles ?%pile_sizes _ IH]; [now split|].
  cbn [leaving_count map total length] in *.
  lapply IH; lia.
Qed.

Theorem no_schedule_sound height b slack limits plan :
  fits height b -> no_schedule (prepare height b) slack limits = Lost ->
  sorts height b plan -> length plan <= badly_placed b + slack ->
  ~ (forall i floor ceiling, nth_error limits i = Some (floor, ceiling) ->
       floor <= least_height height b plan i <= ceiling).
Proof.
  unfold prepare. destruct (within_limits height b) eqn:limited; [|discriminate]. cbn [no_schedule].
  destruct andb eqn:sizes; [|discriminate].
  apply andb_prop in sizes as [width%Nat.eqb_eq few%Z.leb_le].
  intros low lost valid%ranked_sorts short range.
  destruct (limits_spec _ _ limited) as (_ & _ & narrow & _).
  destruct (start_piles_spec _ _ limited low) as (ok & alike%(f_equal opens) & wide).
  cbn [opens position_of start] in alike.
  destruct (confine_spec _ _ _ _ limits (least_height height (ranked b) plan) ok alike width)
    as (lowered & confines & ok' & wide' & more & allowed).
  { intros i. now apply least_height_good. }
  { intros i. unfold ranked. rewrite least_height_map. apply range. }
  apply (plan_wins_above_floors _ _ _ _ _ valid) in allowed as win;
    [|now intros c ?%ranked_range; apply Z.lt_le_incl | rewrite map_length, ranked_length;
       congruence].
  pose proof (winnable_budget _ _ win) as affordable. rewrite confines in lost. cbv zeta in lost.
  rewrite <- !leaving_count_total in * by (assumption || congruence).
  assert (to_Z (leaving_count (start_piles height b)) = Z.of_nat (badly_placed b)) as bad.
  { now rewrite leaving_count_total, alike, start_leavers, ranked_badly_placed
      by (assumption || congruence). }
  apply sub_exact in more. pose proof (int_of_spec slack) as spare.
  lapply spare; [clear spare; intros spare | lia].
  generalize dependent (leaving_count lowered - leaving_count (start_piles height b))%uint63.
  intros digs lost more.
  destruct (ltbP (int_of slack) digs); [lia|]. apply (exact_search_lost _ _ _ []) in lost.
  - apply lost, (winnable_more _ _ _ win). rewrite sub_exact; lia.
  - split; auto; [congruence | easy | rewrite sub_exact; lia].
  - apply balance_of_ok.
Qed.
