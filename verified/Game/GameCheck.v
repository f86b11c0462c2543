(* The rule `game` of encodings/game.md: listed positions, each of whose steps is cut, and listed
   bays, each of whose moves leads to a listed bay or to one whose game is cut. *)
From Coq Require Import String List ZArith Lia Permutation Bool.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Game Ranks Arranged.
From Cpmp.Search.Program Require Import Piles Known Start.
From Cpmp Require Import Buffer.Wins Buffer.Positions.
From Cpmp Require Import Game.Tolls Game.TierRule Game.Cuts Game.Examine.
Import ListNotations.

(* The theorem does not need any of these to arise from the bay. Bays hold ranks. *)
Record game_proof := GameListing {
  listed_bays : list (bay * int);         (* each with a number of moves that is too few *)
  listed_positions : list (state * int);  (* each with a budget that is too small *)
  listed_loose : list (state * int);      (* the same for the loose game *)
}.

(* What all the bays of one proof share. *)
Record setting := Setting {
  tiers : nat;
  ground : Z;
  slots : nat;
  first_stacks : list (list Z);  (* from the bottom up *)
}.

Definition setting_of (height : nat) (b : bay) : setting :=
  Setting height (ground_of b) (free_slots height b) (map (@rev Z) (ranked b)).

Fixpoint shared_bottom (xs ys : list Z) : nat :=
  match xs, ys with
  | x :: xs, y :: ys => if (x =? y)%Z then S (shared_bottom xs ys) else 0
  | _, _ => 0
  end.

Definition start_pile (c : setting) (s : stack) : pile :=
  let n := bad s in
  pile_at (int_of (tiers c)) (of_Z (ground c)) (map of_Z (firstn n s)) (map of_Z (skipn n s)).

Definition guest_number (c : setting) (s : stack) : int :=
  int_of (tiers c - list_max (map (shared_bottom (rev' s)) (first_stacks c))).

Definition game_start (c : setting) (b : bay) : state :=
  State (map (guest_number c) b) (map (start_pile c) b) [] [].

Definition suits (c : setting) (b : bay) : bool :=
  fitsb (tiers c) b && (free_slots (tiers c) b <=? slots c) &&
  forallb (forallb (fun rank => (0 <=? rank) && (rank <=? ground c))%Z) b.

Definition bay_hash (b : bay) : int :=
  fold_left (fun sum s => sum + scrambled (mix_all 1 (map of_Z s)))%uint63 b 0%uint63.

Definition table_with {A} (hash : A -> int) (listed : list (A * int)) : known A :=
  fold_left (fun table '(x, budget) => add_known (hash x) budget x table) listed
    (none_known (2 * count_from 16 listed)).

Section Program.
  Variables (c : setting) (bays : known bay) (g : game).

  Definition cut_bay (b : bay) (moves : int) : verdict :=
    let bad := int_of (badly_placed b) in
    if (moves <? bad)%uint63 ||
       is_known (same_multiset (same_list Z.eqb) b) (bay_hash b) moves bays then Accepted
    else
      let x := game_start c b in
      if suits c b && in_bounds x (moves - bad) then cut g x (balance_at x) (moves - bad)
      else beyond_limits.

  Definition examine_bay (b : bay) (moves : int) : verdict :=
    if badly_placed b =? 0 then Rejected "the game proof lists a sorted bay" []
    else if (moves =? 0)%uint63 then Accepted
    else
      let stacks := seq 0 (length b) in
      each (fun from => each (fun to =>
        match step (tiers c) b (from, to) with
        | Some next => cut_bay next (moves - 1)
        | None => Accepted
        end) stacks) stacks.
End Program.

Definition examine_all (g : game) : list (state * int) -> verdict :=
  each (fun '(x, budget) =>
          if in_bounds x budget then examine_position g x budget else beyond_limits).

Definition check_game (height : nat) (b : bay) (horizon : nat) (p : game_proof) : verdict :=
  let c := setting_of height b in
  if forallb (fun n => n <=? limit)%Z
       [Z.of_nat height; Z.of_nat horizon; ground c; Z.of_nat (slots c)] then
    let bays := table_with bay_hash (listed_bays p) in
    let loose := table_with position_hash (listed_loose p) in
    let g := Game (Some (int_of (slots c), table_with position_hash (listed_positions p))) loose in
    cut_bay c bays g (ranked b) (int_of horizon);;
    each (fun '(b, moves) => examine_bay c bays g b moves) (listed_bays p);;
    examine_all (Game None loose) (listed_loose p);;
    examine_all g (listed_positions p)
  else beyond_limits.

Local Open Scope Z_scope.

Lemma table_with_all {A} (P : A -> int -> Prop) hash listed :
  (forall x budget, In (x, budget) listed -> P x budget) -> all_known P (table_with hash listed).
Proof.
  unfold table_with. generalize (all_known_none P (2 * count_from 16 listed)).
  generalize (@none_known A (2 * count_from 16 listed)).
  induction listed as [|[x budget] rest IH]; simpl; auto using all_known_add.
Qed.

Lemma all_examined bound g listed : trusted bound g -> examine_all g listed = Accepted ->
  all_known (lost_below (free_of g) (bound + 1)) (table_with position_hash listed).
Proof.
  intros below all. apply table_with_all. intros x budget accepts%(proj1 (each_accepted _ _) all).
  destruct in_bounds eqn:ok; [now apply (examined_lost _ _ below) | discriminate].
Qed.

(* No listed position of either game can be won, by induction on its bulk. *)
Theorem positions_lost free listed loose :
  let table := table_with position_hash loose in
  let g := Game (Some (free, table_with position_hash listed)) table in
  examine_all (Game None table) loose = Accepted -> examine_all g listed = Accepted ->
  forall bound, 0 <= bound -> trusted bound g.
Proof.
  intros table g each_loose each_tolled. apply natlike_ind.
  - split; [|intros ? ? [= <- <-]]; apply table_with_all; intros x budget _ small;
      pose proof (bulk_nonneg (piles x)); lia.
  - intros bound _ IH. split; [|intros ? ? [= <- <-]; exact (all_examined _ _ _ IH each_tolled)].
    refine (all_examined _ (Game None table) _ _ each_loose). split; [apply IH | easy].
Qed.

Lemma int_of_le n : to_Z (int_of n) <= Z.of_nat n.
Proof.
  destruct (Z.lt_ge_cases (Z.of_nat n) wB); [now rewrite int_of_spec|].
  pose proof (to_Z_bounded (int_of n)). lia.
Qed.

Section Bays.
Variables (c : setting) (bays : known bay) (g : game).
Hypothesis (low : Z.of_nat (tiers c) <= limit) (ranks : 0 <= ground c <= limit).
Hypothesis tolls : option_map to_Z (free_of g) = Some (Z.of_nat (slots c)).
Hypothesis lost : forall bound, 0 <= bound -> trusted bound g.

(* Each plan that is shorter than the bound has more than so many moves. *)
Definition too_few (bound : nat) (b : bay) (moves : int) : Prop :=
  forall plan, sorts (tiers c) b plan -> (length plan < bound)%nat ->
  to_Z moves < Z.of_nat (length plan).

Lemma start_pile_open s : (length s <= tiers c)%nat -> (forall r, In r s -> 0 <= r <= ground c) ->
  open_of (start_pile c s) = start_stack (tiers c) (ground c) s.
Proof.
  intros short range. unfold start_pile, start_stack.
  assert (forall r, 0 <= r <= ground c -> to_Z (of_Z r) = r) as exact.
  { intros r ?. rewrite of_Z_spec. apply Z.mod_small. lia. }
  rewrite <- (firstn_skipn (bad s) s) in short, range. rewrite app_length in short.
  rewrite (pile_at_open _ (tiers c)); [| apply int_of_spec; lia | now rewrite !map_length].
  rewrite exact, !map_map by lia.
  f_equal; rewrite <- map_id; apply map_ext_in; auto using in_or_app.
Qed.

Lemma cut_bay_sound bound b moves : all_known (too_few bound) bays ->
  cut_bay c bays g b moves = Accepted -> too_few bound b moves.
Proof.
  intros listed accepts plan valid shorter. unfold cut_bay in accepts.
  pose proof (badly_placed_move _ _ _ valid) as least. pose proof (int_of_le (badly_placed b)).
  destruct (ltbP moves (int_of (badly_placed b))) as [|enough]; [lia|]. cbn [orb] in accepts.
  destruct is_known eqn:known.
  - apply (is_known_true _ _ _ _ _ listed) in known as (other & more & same & ? & few).
    apply same_multiset_spec in same; [|apply same_list_eq, Z.eqb_eq].
    destruct (sorts_permuted _ _ _ _ same valid) as (plan' & ?%few & ?); lia.
  - destruct andb eqn:sizes; [|discriminate].
    apply andb_prop in sizes as [[[short%fitsb_fits spare%Nat.leb_le]%andb_prop range]%andb_prop
                                 [ok cheap]%in_bounds_fine].
    assert (forall s, In s b -> forall r, In r s -> 0 <= r <= ground c) as within.
    { intros s inside r member. rewrite forallb_forall in range. apply range in inside.
      rewrite forallb_forall in inside. apply inside in member. clear - member. lia. }
    apply Z.nle_gt. intros few. pose proof (bulk_nonneg (map (start_pile c) b)) as positive.
    refine (cut_lost (Z.succ _) _ (lost _ (Z.le_le_succ_r _ _ positive)) _ _ _ _ _ _ ok cheap
              accepts (Z.lt_succ_diag_r _) _).
    unfold can_pay. cbn [game_start piles closed waiting map]. rewrite map_map.
    rewrite (map_ext_in _ (start_stack (tiers c) (ground c))).
    + rewrite tolls.
      eapply pays_more; [apply tier_rule; [exact valid | | exact short | now apply inj_le]|].
      * intros r (s & inside & member)%in_concat. now apply (within s).
      * clear - enough few H. rewrite sub_exact; lia.
    + intros s inside. unfold fits in short. rewrite Forall_forall in short.
      apply start_pile_open; eauto.
Qed.

Lemma examine_bay_sound bound b moves : all_known (too_few bound) bays ->
  examine_bay c bays g b moves = Accepted -> too_few (S bound) b moves.
Proof.
  intros listed accepts plan valid shorter. unfold examine_bay in accepts.
  destruct (Nat.eqb_spec (badly_placed b) 0) as [|unsorted]; [discriminate|].
  destruct plan as [|[from to] plan]; [now apply badly_placed_zero in valid|].
  cbn [length] in *. destruct (eqbP moves 0); [lia|]. destruct valid as (next & legal & valid).
  destruct (step_moved _ _ _ _ _ legal) as [rank [F T _ _ _ _ _ _]].
  rewrite each_accepted in accepts. specialize (accepts from ltac:(apply in_seq; lia)).
  rewrite each_accepted in accepts. specialize (accepts to ltac:(apply in_seq; lia)).
  rewrite legal in accepts. apply (cut_bay_sound _ _ _ listed accepts) in valid; lia.
Qed.

End Bays.

Theorem game_sound height b horizon p :
  check_game height b horizon p = Accepted -> refuted height b horizon.
Proof.
  unfold check_game. set (c := setting_of height b). destruct forallb eqn:sizes; [|discriminate].
  cbn [forallb] in sizes. pose proof (proj1 (ground_range b) : 0 <= ground c) as ranks.
  assert (Z.of_nat height <= limit /\ Z.of_nat horizon <= limit /\ 0 <= ground c <= limit /\
          Z.of_nat (slots c) <= limit) as (low & near & range & few) by lia.
  intros [start [each_bay [each_loose each_tolled]%both_accepted]%both_accepted]%both_accepted.
  pose proof (proj1 (each_accepted _ _) each_bay) as bays.
  pose proof (positions_lost _ _ _ each_loose each_tolled) as lost.
  clear each_bay each_loose each_tolled. set (g := Game _ _) in *.
  assert (option_map to_Z (free_of g) = Some (Z.of_nat (slots c))) as tolls.
  { cbn [g free_of tolled option_map fst]. now rewrite int_of_spec by (clear - few; lia). }
  assert (forall bound, all_known (too_few c bound) (table_with bay_hash (listed_bays p))) as all.
  { induction bound as [|bound IH]; apply table_with_all; [easy|]. intros other moves ?%bays.
    now apply (examine_bay_sound c _ _ low range tolls lost _ _ _ IH). }
  intros plan valid%ranked_sorts.
  pose proof (cut_bay_sound c _ _ low range tolls lost _ _ _ (all (S (length plan))) start _ valid
                (Nat.lt_succ_diag_r _)) as longer.
  clear - longer near. rewrite int_of_spec in longer; lia.
Qed.
