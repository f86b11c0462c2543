(* Where the search of Extend.v refutes, there is no schedule. *)
From Coq Require Import List ZArith Lia Bool Permutation.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply Dealing Schedules NextStack.
From Cpmp.Search.Program Require Import Piles Deal Need Extend.
Import ListNotations.
Local Open Scope Z_scope.

(* The arguments of a search fit `short`, and no sum can overflow before it ends. *)
Record node_ok (piles : list pile) (levels : list int) (free budget : int) (n : need)
    (short : Z -> Z) : Prop := {
  node_piles : Forall pile_ok piles;
  node_levels : falling levels;
  node_need : need_ok n piles short;
  node_room : to_Z free + to_Z budget + limit * Z.of_nat (length piles) <= 2 ^ 60;
  node_excess : forall g, (limit + 1) * to_Z budget - 2 ^ 61 <= short g;
}.

Definition sound_search (go : searcher) : Prop :=
  forall piles levels free budget n work short,
    node_ok piles levels free budget n short ->
    refutes (go piles levels free budget n work) = true ->
    ~ has_schedule (map open_of piles) short (map to_Z levels) (to_Z free) (to_Z budget).

Lemma node_readable piles levels free budget n short :
  node_ok piles levels free budget n short -> readable short.
Proof. intros [_ _ _ _ bounded] g. specialize (bounded g). lia. Qed.

Lemma node_permuted piles piles' levels free budget n short :
  Permutation piles piles' -> node_ok piles levels free budget n short ->
  node_ok piles' levels free budget n short.
Proof.
  intros alike []. split; try now rewrite <- ?alike. now apply (need_permuted _ _ _ _ alike).
Qed.

Lemma node_dig p next deeper others levels free budget n short :
  node_ok (p :: others) levels free budget n short -> p_below p = next :: deeper ->
  0 < to_Z budget ->
  let once := dig_pile p next deeper in
  dig (open_of p) = Some (open_of once) /\ to_Z (budget - 1) = to_Z budget - 1 /\
  node_ok (once :: others) levels free (budget - 1) (need_after_dig n p next)
          (relieved short (open_of p) (open_of once)).
Proof.
  intros [[ok all]%Forall_cons_iff ordered known small bounded] parts positive once.
  destruct (dig_pile_spec _ _ _ ok parts) as [digs ok'].
  assert (to_Z (budget - 1) = to_Z budget - 1) as less by (clear - positive; lia).
  split; [exact digs|]. split; [exact less|]. split; rewrite ?less; auto.
  - now apply need_after_dig_ok.
  - clear less. cbn [length] in *. lia.
  - intros g. specialize (bounded g). unfold relieved, once. rewrite (dig_surplus _ _ _ digs).
    apply pile_sizes in ok. cbn [room open_of]. clear - ok bounded. by_reach.
Qed.

Lemma close_sound go p again others levels free budget n work short :
  sound_search go -> node_ok (p :: others) levels free budget n short ->
  to_Z again <= to_Z budget ->
  refutes (close go p again others levels free budget n work) = true ->
  let o := open_of p in
  ~ has_schedule (map open_of others) short (joined o (map to_Z levels))
      (to_Z free + room o - leavers o + to_Z again) (to_Z budget - to_Z again).
Proof.
  intros sound node cheap refuted o scheduled.
  pose proof (node_readable _ _ _ _ _ _ node) as signed.
  destruct node as [[[counted sizes]%pile_sizes all]%Forall_cons_iff ordered known small bounded].
  cbn [length] in small. subst o. rewrite counted in scheduled. cbn [room open_of] in scheduled.
  assert (to_Z (free + p_room p - p_count p + again) =
          to_Z free + to_Z (p_room p) - to_Z (p_count p) + to_Z again) as more
            by (clear - small sizes cheap; lia).
  apply (sound _ _ _ _ _ _ short) in refuted; [apply refuted | split]; clear refuted;
    rewrite ?more, ?(sub_exact _ _ cheap); clear more; auto.
  - apply (monotonicity _ _ _ _ _ _ _ _ _ scheduled); try reflexivity. intros g. unfold joined.
    cbn [room level open_of].
    destruct (Z.ltb_spec 0 (to_Z (p_room p))), (eqbP (p_room p) 0); rewrite ?add_level_counts;
      cbn [at_least]; lia.
  - destruct (_ =? _)%uint63; auto using add_level_falling.
  - now apply need_after_close_ok.
  - lia.
  - intros g. specialize (bounded g). lia.
Qed.

Lemma close_next_sound go others levels free :
  sound_search go -> forall fuel p again budget n work short,
  node_ok (p :: others) levels free budget n short ->
  repeats_at_least (open_of p) (map to_Z levels) (to_Z free) (to_Z again) ->
  refutes (close_next go fuel p again others levels free budget n work) = true ->
  ~ closes_next (open_of p) (map open_of others) short (map to_Z levels) (to_Z free) (to_Z budget).
Proof.
  intros sound.
  induction fuel as [|fuel IH]; intros p again budget n work short node many; cbn [close_next];
    [not_refuted|].
  intros refuted first. pose proof node as [[ok _]%Forall_cons_iff ordered [digs _] small _].
  pose proof (closes_next_cost _ _ _ _ _ _ _ _ digs many first) as cost.
  replace (_ || _) with false in refuted by (clear - cost; lia).
  assert (to_Z again <= to_Z budget) as cheap by (clear - cost; lia). clear cost.
  destruct (refutes (try_repeats _ _ _ _ _)) eqn:tried.
  - apply (IH _ _ _ _ _ _ node) in refuted; [easy|].
    rewrite add_exact by (clear - cheap small; lia).
    apply (try_repeats_sound _ _ _ _ _ ok ordered) in tried;
      [exact tried | clear - cheap small; lia].
  - set (answer := close _ _ _ _ _ _ _ _ _) in refuted.
    assert (refutes answer = true) as closed.
    { destruct (p_below p); [assumption|].
      destruct (refutes answer) eqn:?; [reflexivity | simpl in refuted; congruence]. }
    destruct (closes_or_digs _ _ _ _ _ _ _ many first) as [now | (once & deepened & later)];
      [exact (close_sound _ _ _ _ _ _ _ _ _ _ sound node cheap closed now)|].
    pose proof (dig_repeats _ _ _ _ _ deepened many) as many'.
    pose proof (closes_next_cost _ _ _ _ _ _ _ _ (digs_at_least_zero _ _) many' later) as cost.
    destruct (p_below p) as [|next deeper] eqn:parts;
      [unfold dig in deepened; simpl in deepened; now rewrite parts in deepened|].
    destruct (node_dig _ _ _ _ _ _ _ _ _ node parts) as (same & less & node'); [clear - cost; lia|].
    rewrite same in deepened. injection deepened as <-. rewrite <- less in later.
    replace (again <? budget)%uint63 with true in refuted by (clear - cost; lia).
    rewrite closed in refuted.
    exact (IH _ _ _ _ _ _ node' many' refuted later).
Qed.

Definition has_repeat (levels : list int) (free : int) (p : pile) : Prop :=
  repeats_at_least (open_of p) (map to_Z levels) (to_Z free) 1.

Lemma close_any_sound go fuel levels free budget n short : sound_search go -> forall rest seen work,
  node_ok (seen ++ rest) levels free budget n short -> Forall (has_repeat levels free) rest ->
  refutes (close_any go fuel seen rest levels free budget n work) = true ->
  forall p others, In p rest -> Permutation (map open_of (seen ++ rest)) (open_of p :: others) ->
  ~ closes_next (open_of p) others short (map to_Z levels) (to_Z free) (to_Z budget).
Proof.
  intros sound. induction rest as [|q rest IH]; intros seen work node; [easy|].
  intros [many all]%Forall_cons_iff. cbn [close_any].
  destruct (refutes (close_next _ _ _ _ _ _ _ _ _ _)) eqn:first; [|congruence].
  apply (node_permuted _ _ _ _ _ _ _ (Permutation_sym (Permutation_middle _ _ _))) in node.
  intros refuted p others [<- | inside] alike; rewrite <- Permutation_middle in alike.
  - assert (Permutation (seen ++ rest) (rev_append seen rest)) as reversed
      by now rewrite rev_append_rev, <- Permutation_rev.
    apply (node_permuted _ _ _ _ _ _ _ (perm_skip q reversed)) in node.
    intros next. apply (close_next_sound _ _ _ _ sound _ _ 1%uint63 _ _ _ _ node many first).
    revert next. apply closes_next_permuted. apply Permutation_cons_inv in alike.
    now rewrite <- reversed.
  - exact (IH (q :: seen) _ node all refuted _ _ inside alike).
Qed.

Lemma highest_free_permutes levels free rest : forall best seen,
  Permutation (highest_free levels free best seen rest) (best :: seen ++ rest).
Proof.
  induction rest as [|p rest IH]; intros best seen; cbn [highest_free]; [now rewrite app_nil_r|].
  rewrite <- Permutation_middle. destruct andb; rewrite IH; [apply perm_swap | reflexivity].
Qed.

Lemma free_first_spec levels free rest : forall seen,
  match free_first levels free seen rest with
  | [] => Forall (fun p => has_no_repeats p levels free = false) rest
  | found => Permutation (seen ++ rest) found
  end.
Proof.
  induction rest as [|p rest IH]; intros seen; cbn [free_first]; [constructor|].
  destruct (has_no_repeats p levels free) eqn:tried.
  - pose proof (highest_free_permutes levels free rest p seen) as alike.
    destruct highest_free; [now apply Permutation_nil in alike | now rewrite <- Permutation_middle].
  - specialize (IH (p :: seen)).
    destruct free_first; [now constructor | now rewrite <- Permutation_middle].
Qed.

Theorem extend_sound fuel : sound_search (extend fuel).
Proof.
  induction fuel as [|fuel IH]; intros piles levels free budget n work short node; cbn [extend];
    [not_refuted|].
  intros refuted scheduled. pose proof node as [ok ordered [digs _] small _].
  pose proof (has_schedule_digs _ _ _ _ _ _ digs scheduled) as cost.
  destruct (ltbP budget (digs_of n)); [lia|]. revert refuted.
  destruct (work <=? _)%uint63; [not_refuted|].
  generalize (work - 16 * count_from 1 piles)%uint63. clear work. intros work.
  pose proof (free_first_spec levels free piles []) as chosen.
  destruct piles as [|q more] eqn:listed; [not_refuted|]. rewrite <- listed in *.
  destruct (free_first levels free [] piles) as [|p others]; intros refuted.
  - (* Whichever stack closes next has a repeat. *)
    assert (Forall (has_repeat levels free) piles) as all.
    { rewrite Forall_forall in *. intros p inside. specialize (chosen p inside).
      apply negb_false_iff in chosen.
      apply try_repeats_sound in chosen; auto. clear. lia. }
    apply some_closes_next in scheduled as (o & others & alike & first); [|now rewrite listed].
    assert (In o (map open_of piles)) as (p & <- & inside)%in_map_iff
      by (rewrite alike; apply in_eq).
    pose proof (closes_next_cost _ _ _ _ _ _ _ _ (digs_at_least_permuted _ _ _ _ alike digs)
                                 (proj1 (Forall_forall _ _) all p inside) first) as dear.
    destruct (ltbP (digs_of n) budget); [|lia].
    exact (close_any_sound _ _ _ _ _ _ _ IH _ [] _ node all refuted _ _ inside alike first).
  - apply (node_permuted _ _ _ _ _ _ _ chosen) in node.
    apply (has_schedule_permuted _ _ _ _ _ _ (Permutation_map open_of chosen)) in scheduled.
    set (answer := close _ _ _ _ _ _ _ _ _) in refuted.
    assert (refutes answer = true) as closed.
    { destruct (p_below p); [assumption|].
      destruct (refutes answer) eqn:?; [reflexivity | simpl in refuted; congruence]. }
    apply lemma_3_order in scheduled as [now | (once & deepened & later)];
      [| |apply (Forall_inv (node_piles _ _ _ _ _ _ node))].
    + apply (close_sound _ _ 0%uint63 _ _ _ _ _ _ _ IH node (proj1 (to_Z_bounded _)) closed).
      now rewrite to_Z_0, Z.add_0_r, Z.sub_0_r.
    + pose proof (has_schedule_digs _ _ _ _ _ _ (digs_at_least_zero _ _) later) as dear.
      destruct (p_below p) as [|next deeper] eqn:parts;
        [unfold dig in deepened; simpl in deepened; now rewrite parts in deepened|].
      destruct (node_dig _ _ _ _ _ _ _ _ _ node parts) as (same & less & node');
        [clear - dear; lia|].
      rewrite same in deepened. injection deepened as <-. rewrite <- less in later.
      replace (0 <? budget)%uint63 with true in refuted by (clear - dear; lia).
      rewrite closed in refuted.
      refine (IH _ _ _ _ _ _ _ _ refuted later). pose proof (node_readable _ _ _ _ _ _ node').
      destruct node'. split; auto using reassess_ok.
Qed.
