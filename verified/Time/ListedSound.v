(* If every listed bay passes its check, all their claims hold: by induction on a plan's length. *)
From Coq Require Import List ZArith Lia Bool.
From Cpmp Require Import Statement Timed Base.Bays Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import LeastHeight.
From Cpmp.Search.Program Require Import Piles Known Digging Moves.
From Cpmp.Time Require Import Cargo Landing Marked DropTable Weights Listed.
Import ListNotations.
Local Open Scope Z_scope.

(* Conversion must never take an integer apart. *)
Local Strategy opaque [to_Z of_Z].

Lemma same_piles_eq first : forall second, same_piles first second = true -> first = second.
Proof.
  induction first as [|p first IH]; intros [|q second]; try easy.
  simpl. now intros [->%same_pile_eq ->%IH]%andb_prop.
Qed.

Lemma index_of_listed all : all_known (fun l _ => In l all) (index_of all).
Proof.
  set (P := fun l (_ : int) => In l all).
  enough (forall some, incl some all -> forall index, all_known P index -> all_known P
    (fold_left (fun index l => add_known (hash_marked 0 (l_piles l)) 0 l index) some index))
      as grown
    by apply (grown _ (incl_refl _)), all_known_none.
  induction some as [|l some IH]; [easy|]. intros [? ?]%incl_cons_inv index known.
  now apply IH, all_known_add.
Qed.

Lemma needs_of_map left (f : nat -> pile) (g : nat -> int) all :
  needs_of left (map f all) (map g all) =
  map (fun s => if p_count (f s) =? 0 then 0 else less left (g s))%uint63 all.
Proof. induction all; cbn [map needs_of]; congruence. Qed.

Lemma all_within_nth needs : forall claimed s,
  all_within needs claimed = true -> to_Z (nth s needs 0%uint63) <= to_Z (nth s claimed 0%uint63).
Proof.
  induction needs as [|n needs IH]; intros claimed s; [intros _; destruct s; cbn [nth]; lia|].
  destruct claimed; [discriminate|]. intros [? ?]%andb_prop. destruct s; cbn [nth]; [lia | auto].
Qed.

Lemma largest_nth needs : forall s, to_Z (nth s needs 0%uint63) <= to_Z (largest needs).
Proof.
  induction needs as [|n needs IH]; intros [|s]; cbn [nth largest]; try lia;
    [|specialize (IH s)]; destruct (lebP n (largest needs)); lia.
Qed.

Lemma in_places {A B} (f : nat -> A) (g : nat -> B) n s :
  (s < n)%nat -> In (f s, g s) (combine (map f (seq 0 n)) (map g (seq 0 n))).
Proof.
  intros inside. assert (In s (seq 0 n)) as member by (apply in_seq; lia).
  induction (seq 0 n); [easy|]. destruct member as [->|]; simpl; auto.
Qed.

Lemma refute_repeats_lost refusal piles budget :
  refusal <> Accepted -> refute_repeats refusal piles budget = Accepted ->
  schedule_within piles budget = Lost.
Proof. unfold refute_repeats. now destruct schedule_within. Qed.

Section Sound.
Variables (z : setting) (ground : Z) (all : list listed_bay).
Local Notation height := (tiers z).
Local Notation width := (stacks z).
Local Notation t := (tables_of z).
Local Notation c := (machine z).
Local Notation marking b plan := (marked z ground b (least_height height b plan)).
Hypothesis (tested : suits z) (short : unwrapped z).
Hypothesis limits : Z.of_nat height <= limit /\ Z.of_nat width <= limit /\ 0 <= ground <= limit.

Lemma plan_markable b plan :
  usual height width ground b -> markable z ground b (least_height height b plan).
Proof. split; auto using least_height_le. Qed.

(* The claims of the listed bays, for one plan. *)
Definition claims_hold (b : bay) (plan : list move) : Prop :=
  forall l from to rest over, In l all -> l_piles l = marking b plan -> plan = (from, to) :: rest ->
    Z.of_N (empty c over from) + to_Z (nth from (l_needs l) 0%uint63) <=
    Z.of_N (time c height over b plan).

Lemma repeats_le x repeats n : to_Z repeats <= n ->
  to_Z (x + each_repeat t * repeats) <= to_Z x + Z.of_N (repeat_cost z) * n.
Proof.
  intros few. rewrite add_le, mul_spec. apply Z.add_le_mono_l.
  pose proof (to_Z_bounded repeats) as [? _]. pose proof (to_Z_bounded (each_repeat t)) as [? _].
  rewrite Z.mod_le by (easy || now apply Z.mul_nonneg_nonneg).
  apply Z.mul_le_mono_nonneg; auto. apply of_time_le.
Qed.

Lemma settled_sound refusal b plan over left given repeats :
  refusal <> Accepted -> usual height width ground b -> sorts height b plan -> claims_hold b plan ->
  (forall x, given = Some x -> takes_base z (to_Z x) b plan) ->
  to_Z repeats <= repeats_of z b plan ->
  settled t (index_of all) refusal (marking b plan) (row_of z (empty c over)) left given repeats
    = Accepted ->
  to_Z left <= Z.of_N (time c height over b plan).
Proof.
  intros refuses usual valid claims known few. pose proof (plan_markable _ plan usual) as ok.
  unfold settled. destruct (nothing_leaves _) eqn:sorted; [contradiction|].
  destruct plan as [|[from to] rest] eqn:parts.
  { exfalso. unfold marked in sorted. induction (seq 0 width); [discriminate|].
    cbn [map nothing_leaves mark p_count least_height] in sorted. rewrite Nat.sub_diag in sorted.
    auto. }
  clear sorted. pose proof valid as (next & legal & later).
  destruct (plan_marks _ _ _ _ _ _ _ _ usual legal later) as (rank & stays & move).
  assert (Z.of_N (empty c over from) <= Z.of_N (time c height over b ((from, to) :: rest))) as first
    by (cbn [time]; rewrite legal; lia).
  set (needs := needs_of _ _ _).
  assert (to_Z left <= Z.of_N (empty c over from) + to_Z (nth from needs 0%uint63)) as needed.
  { destruct move as [[F _ _ _ _ source _ _] leaves _ _]. rewrite (usual_width _ _ _ _ usual) in F.
    unfold needs, marked, row_of. rewrite needs_of_map, nth_seq_map by assumption.
    destruct (mark_sizes _ _ ok from) as (_ & _ & count & _). apply (f_equal (@length Z)) in source.
    cbn [length] in source. pose proof (of_time_le (empty c over from)).
    destruct (_ =? 0)%uint63 eqn:none.
    - apply eqb_correct in none. rewrite none, to_Z_0 in count. unfold Statement.move in *.
      clear - count source leaves. lia.
    - rewrite less_spec. lia. }
  pose proof (largest_nth needs from) as most. clearbody needs. clear move legal later.
  destruct (eqbP (largest needs) 0) as [|some]; [intros _; unfold move in *; lia|]. cbn [orb].
  destruct (is_known _ _ _ _) eqn:found.
  { intros _. apply (is_known_true _ _ _ _ _ (index_of_listed all)) in found
      as (l & _ & [alike%same_piles_eq within%(all_within_nth _ _ from)]%andb_prop & _ & listed).
    specialize (claims l _ _ _ over listed alike eq_refl). lia. }
  clear found. set (x := match given with Some x => x | None => _ end).
  assert (takes_base z (to_Z x) b ((from, to) :: rest)) as bound.
  { destruct given; [now apply known|].
    destruct (plan_lands _ _ tested _ _ usual valid) as (_ & trips & lands & bound).
    apply (takes_less _ _ _ _ _ bound), (base_le ok _ lands). }
  clearbody x. specialize (bound over). cbv beta iota in bound.
  assert (forall n, to_Z n <= repeats_of z b ((from, to) :: rest) ->
    reaches t (largest needs) x n = true ->
          to_Z left <= Z.of_N (time c height over b ((from, to) :: rest))) as reached.
  { intros n enough%(repeats_le x) high%leb_spec. rewrite less_spec in high.
    cbn [least_travel tables_of] in high. fold t in high.
    rewrite of_time_exact in high by apply short.
    generalize dependent (x + each_repeat t * n)%uint63. unfold move in *. intros. lia. }
  destruct (reaches _ _ _ repeats) eqn:inherited; [eauto|]. clear inherited.
  generalize ((largest needs + least_travel t - x - 1) / each_repeat t)%uint63. intros budget.
  destruct (reaches _ _ _ _) eqn:high; [|contradiction].
  intros lost%refute_repeats_lost%(schedule_within_lost _ _ _ _ _ ok valid); [|assumption].
  apply (reached _) in high; [assumption|]. rewrite add_le, to_Z_1. unfold move in *. lia.
Qed.

Section Step.
Context {b next : bay} {from to : nat} {rank : Z} {stays : bool} {rest : list move}.
Context (usual : usual height width ground b).
Let keep := least_height height b ((from, to) :: rest).
Let pile_at s := mark z ground s (keep s) (stack_at b s).
Hypothesis (legal : step height b (from, to) = Some next) (valid : sorts height next rest).
Hypothesis move :
  marked_move height ground b keep from to rank stays next (least_height height next rest).
Hypothesis claims : claims_hold next rest.

Lemma check_move_sound l left :
  l_piles l = marked z ground b keep -> to_Z (l_repeats l) <= repeats_of z b ((from, to) :: rest) ->
  let others := less (base t (l_piles l))
    (weight t (l_piles l) (post_of z from) (size_of (top t) (pile_at from)) (of_Z rank)) in
  check_move t (index_of all) l others (of_Z rank) (post_of z from) (post_of z to) (pile_at from)
             (pile_at to) left stays = Accepted ->
  to_Z left <= Z.of_N (time c height (Some to) next rest).
Proof.
  intros alike few.
  pose proof (plan_markable _ ((from, to) :: rest) usual : markable _ _ _ keep) as ok.
  pose proof (usual_step _ _ _ _ _ _ usual legal) as usual'.
  destruct (plan_lands _ _ tested _ _ usual' valid) as (some & trips & lands & bound).
  apply (takes_less _ _ _ _ _) with (2 := quick_le ok _ move short lands) in bound.
  unfold check_move, pile_at. rewrite alike, !(size_count ok). cbv zeta.
  unfold weight_of in bound. cbn [origin tier rank_of] in bound.
  set (x := quick _ _ _ _ _ _ _) in *. clearbody x.
  set (repeats := if stays then l_repeats l else less (l_repeats l) 1).
  assert (to_Z repeats <= repeats_of z next rest) as few'.
  { pose proof (repeats_step _ _ (usual_width _ _ _ _ usual) move) as counted. unfold repeats.
    unfold Statement.move in *. destruct stays; rewrite ?less_spec; lia. }
  clearbody repeats. destruct (lebP left (x + each_repeat t * repeats)) as [cut|].
  - intros _. rewrite cut, (repeats_le _ _ _ few'). apply takes_after; auto; [|apply usual'].
    rewrite <- (usual_width _ _ _ _ usual). apply move.
  - cbn [number empties post_of]. rewrite <- (marked_after _ _ move).
    apply settled_sound; try assumption; [discriminate|].
    destruct stays; intros ? [= <-]. exact bound.
Qed.

Lemma check_listed_sound l over :
  l_piles l = marked z ground b keep -> check_listed t (index_of all) l = Accepted ->
  Z.of_N (empty c over from) + to_Z (nth from (l_needs l) 0%uint63) <=
  Z.of_N (time c height over b ((from, to) :: rest)).
Proof.
  intros alike [repeats moves]%both_accepted.
  pose proof (plan_markable _ ((from, to) :: rest) usual : markable _ _ _ keep) as ok.
  assert (sorts height b ((from, to) :: rest)) as whole by now exists next.
  assert (to_Z (l_repeats l) <= repeats_of z b ((from, to) :: rest)) as few.
  { destruct (eqbP (l_repeats l) 0) as [->|]; [now apply (plan_lands _ ground)|].
    apply refute_repeats_lost in repeats; [|discriminate]. rewrite alike in repeats.
    apply (schedule_within_lost _ _ _ _ _ ok whole) in repeats. unfold Statement.move in *. lia. }
  clear repeats. pose proof (fun left => check_move_sound l left alike few) as checked.
  destruct move as [moved leaves _ lands]. rewrite (time_cons _ _ _ _ _ _ _ _ legal moved).
  destruct moved as [F T apart room _ source _ _]. rewrite (usual_width _ _ _ _ usual) in F, T.
  assert (forall s, (s < width)%nat -> In (post_of z s, pile_at s) (combine (posts t) (l_piles l)))
    as place by (rewrite alike; intros s; apply (in_places _ pile_at)).
  cbv zeta in moves, checked. rewrite each_accepted in moves. specialize (moves _ (place _ F)).
  unfold check_source in moves.
  assert (exists more, p_leaving (pile_at from) = of_Z rank :: more) as [more first]
    by (unfold pile_at; cbn [mark p_leaving]; rewrite source, above_cons
      by assumption; now eexists).
  rewrite first, each_accepted in moves. specialize (moves _ (place _ T)).
  unfold check_target in moves.
  destruct (mark_sizes _ _ ok to) as (? & _ & count & free). fold (pile_at to) in count, free.
  replace (_ || _) with false in moves
    by (cbn [number post_of]; clear - H count free room apart; lia).
  apply both_accepted in moves as [passes staying]. set (left := less (less (less _ _) _) _) in *.
  assert (to_Z left <= Z.of_N (time c height (Some to) next rest)) as enough.
  { apply checked. destruct stays; [|exact passes].
    replace (_ && _) with true in staying; [exact staying|].
    destruct lands as (kept & _ & fit). symmetry. apply andb_true_intro.
    split; [clear - count kept; lia | apply leb_spec]. unfold pile_at.
    rewrite (mark_level _ _ ok), level_top, (rank_exact _ _ ok from)
      by (rewrite ?source, ?kept; now try left).
    exact fit. }
  revert enough. unfold left, pile_at. rewrite !less_spec.
  cbn [number loadeds post_of picks drops top tables_of]. unfold row_of, drop_list.
  destruct (mark_sizes _ _ ok from) as ([_ low] & _).
  rewrite nth_seq_map, !(entry_at_seq _ _ _ _ (mark_size _ _ ok _)) by (clear - T room low; lia).
  pose proof (of_time_le (pick c (length (stack_at b from)))) as picking.
  pose proof (of_time_le (loaded c from to)) as carrying.
  pose proof (of_time_le (drop c (S (length (stack_at b to))))) as dropping.
  clear - picking carrying dropping. lia.
Qed.

End Step.

Theorem listed_claims_hold : each (check_listed t (index_of all)) all = Accepted ->
  forall plan b, usual height width ground b -> sorts height b plan -> claims_hold b plan.
Proof.
  rewrite each_accepted. intros checked.
  induction plan as [|m plan IH]; intros b usual valid l from to rest over listed alike [= -> ->].
  destruct valid as (next & legal & valid).
  destruct (plan_marks _ _ _ _ _ _ _ _ usual legal valid) as (rank & stays & move).
  apply (check_listed_sound usual legal valid move); eauto using usual_step.
Qed.

End Sound.
