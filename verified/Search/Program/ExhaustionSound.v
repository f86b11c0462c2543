(* An accepted search proof refutes its horizon. If the claim of every listed bay holds for the
   plans shorter than n, then so does that of every settled bay, and so the listed ones hold for n
   too. *)
From Coq Require Import List ZArith Lia Bool Permutation.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Ints Base.Verdict.
From Cpmp.Search.Math Require Import Ranks Arranged.
From Cpmp.Search.Program Require Import Piles Balance Known Stacked Digging Start Moves Exhaustion.
Import ListNotations.
Local Open Scope Z_scope.

Section Claims.
Variables (height width : nat) (h ground : int) (tree : search_proof).
Hypothesis (tall : to_Z h = Z.of_nat height) (small : Z.of_nat height <= limit)
  (narrow : Z.of_nat width <= limit).

Let real := Forall2 (stands_for height h ground).
Let all_moves := list_prod (seq 0 width) (seq 0 width).

(* Of the plans shorter than n, none sorts the bay within so many moves. *)
Definition claim (n : nat) (moves : int) (piles : list pile) : Prop :=
  forall b plan, real piles b -> length piles = width -> sorts height b plan ->
  (length plan < n)%nat ->
    to_Z moves < Z.of_nat (length plan).

Definition claims (n : nat) : table -> Prop :=
  all_known (fun key moves => claim n moves (piles_of key)).

Lemma settled_claim n piles hash moves t :
  claims n t -> settled piles hash moves t = true -> claim n moves piles.
Proof.
  intros all (key & more & alike%same_bay_spec & enough & holds)%(is_known_true _ _ _ _ _ all).
  intros b plan stands wide valid short.
  destruct (Permutation_Forall2 (Permutation_sym alike) stands) as (b' & order & stands').
  destruct (sorts_permuted _ _ _ _ order valid) as (plan' & valid' & long). rewrite <- long in *.
  rewrite <- alike in wide. specialize (holds _ _ stands' wide valid' short). lia.
Qed.

Lemma bad_count piles b : real piles b -> length piles = width ->
  to_Z (leaving_count piles) = Z.of_nat (badly_placed b).
Proof.
  intros stands wide. rewrite (leaving_count_spec _ _ _ tall small _ _ stands). apply Z.mod_small.
  enough (Z.of_nat (badly_placed b) <= limit * Z.of_nat (length piles)) by lia. clear wide.
  induction stands as [|p s piles b first _ IH]; [easy|].
  destruct (stands_sizes _ _ _ tall small _ _ first) as [counted _].
  apply (stands_start _ _ _ tall small) in first as [?%pile_sizes _].
  change (badly_placed (s :: b)) with (bad s + badly_placed b)%nat. cbn [length]. lia.
Qed.

Definition is_real (piles : list pile) : Prop := length piles = width /\ exists b, real piles b.

Lemma child_real piles from to c source target :
  is_real piles -> lift piles from to = Lifted c source target ->
  let child := put piles from to c source target in
  piles_of (Child piles from to) = child /\ is_real child /\
  balanced (moved_balance (balance_of piles [] []) c source target) (position_of child [] []).
Proof.
  intros [wide [b stands]] lifts.
  destruct (lift_legal _ _ _ _ _ _ _ _ _ _ tall small stands lifts) as [next legal].
  destruct (lift_step _ _ _ _ _ _ _ _ tall small stands legal)
    as (_ & _ & ? & ? & ? & same & stands' & follows).
  rewrite lifts in same. injection same as <- <- <-. split; [|split; [split|]].
  - unfold piles_of, play. now rewrite lifts.
  - unfold put. now rewrite !set_pile_length.
  - now exists next.
  - apply follows, balance_of_ok.
Qed.

(* The claim of the bay after a move, if that is legal. *)
Definition move_claim (n : nat) (moves : int) (piles : list pile) (m : nat * nat) : Prop :=
  forall c source target, lift piles (fst m) (snd m) = Lifted c source target ->
    claim n moves (put piles (fst m) (snd m) c source target).

Lemma try_move_sound n piles moves from to t t' :
  is_real piles -> to_Z moves <= limit -> claims n t ->
  try_move piles (balance_of piles [] []) moves from to t = Going t' ->
  claims n t' /\ move_claim n moves piles (from, to).
Proof.
  intros parent few all. unfold try_move, move_claim. cbn [fst snd].
  destruct (lift piles from to) as [|c source target] eqn:lifts; [now intros [= <-]|].
  destruct (child_real _ _ _ _ _ _ parent lifts) as (key & _ & described). intros goes.
  enough (claims n t' /\ claim n moves (put piles from to c source target)) as [? ?]
    by (split; [assumption | now intros ? ? ? [= <- <- <-]]).
  revert goes. generalize dependent (put piles from to c source target). intros child key described.
  destruct (ltbP moves (leaving_count child)) as [many|_].
  { intros [= <-]. split; [assumption|]. intros b plan stands wide ?%badly_placed_move _.
    rewrite (bad_count _ _ stands wide) in many. lia. }
  destruct settled eqn:seen; [intros [= <-]; eauto using settled_claim|].
  destruct bay_schedule eqn:lost; try discriminate. intros [= <-].
  assert (claim n moves child) as holds.
  { intros b plan stands wide valid _. rewrite <- wide in narrow.
    exact (bay_schedule_lost _ _ _ tall small _ _ _ _ _ stands narrow few described lost valid). }
  split; [apply all_known_add; [now rewrite key | assumption] | assumption].
Qed.

Lemma try_moves_sound n piles moves t' : is_real piles -> to_Z moves <= limit -> forall all t,
  claims n t -> try_moves piles (balance_of piles [] []) moves all t = Going t' ->
  claims n t' /\ Forall (move_claim n moves piles) all.
Proof.
  intros parent few.
  induction all as [|[from to] rest IH]; intros t known; cbn [try_moves]; [now intros [= <-]|].
  destruct try_move eqn:first; try discriminate.
  apply (try_move_sound n) in first as [known' holds]; auto.
  intros [? ?]%IH; auto.
Qed.

(* A plan is not empty, and its first move leads to a bay whose claim holds for the rest of it. *)
Lemma first_move n piles moves :
  leaving_count piles <> 0%uint63 ->
  (moves <> 0%uint63 -> Forall (move_claim n (moves - 1) piles) all_moves) ->
  claim (S n) moves piles.
Proof.
  intros unsorted children b [|[from to] plan] stands wide valid short.
  - apply badly_placed_zero in valid. pose proof (bad_count _ _ stands wide). lia.
  - destruct valid as (next & legal & valid). cbn [length] in *.
    destruct (eqs moves 0) as [->|positive]; [lia|].
    destruct (lift_step _ _ _ _ _ _ _ _ tall small stands legal)
      as (F & T & c & source & target & lifts & stands' & _).
    specialize (children positive). rewrite Forall_forall in children.
    enough (to_Z (moves - 1) < Z.of_nat (length plan)) by lia.
    refine (children (from, to) _ _ _ _ lifts _ _ stands' _ valid _);
      [apply in_prod; apply in_seq; lia | | lia].
    unfold put. now rewrite !set_pile_length.
Qed.

Definition next_claims (n : nat) (moves : int) (r : reading) : Prop :=
  moves <> 0%uint63 -> Forall (claim n (moves - 1)) (next_layer r).

(* Reading on from r to r' carries the claims of `done` one move further, given those of the next
   layer. *)
Definition advances (moves : int) (done : list (list pile)) (r r' : reading) : Prop :=
  (Forall is_real (next_layer r) -> Forall is_real (next_layer r')) /\
  forall n, next_claims n moves r' -> next_claims n moves r /\
    (claims n (bays r) -> claims n (bays r') /\ Forall (claim (S n) moves) done).

Lemma advances_trans moves first second r r' r'' :
  advances moves first r r' -> advances moves second r' r'' ->
  advances moves (first ++ second) r r''.
Proof.
  intros [real1 early] [real2 late]. split; [auto|]. intros n [[? ?]%early ?]%late.
  rewrite Forall_app. tauto.
Qed.

Lemma list_children_sound piles moves r' : is_real piles -> forall fuel r,
  list_children tree fuel piles moves r = Going r' -> advances moves [] r r'.
Proof.
  intros parent. induction fuel as [|m fuel IH]; intros r; cbn [list_children];
    (destruct (_ <=? _)%uint63; [discriminate|]);
    (destruct (_ =? 255)%uint63; [intros [= <-]; repeat split; auto|]);
    (destruct (_ <=? _)%uint63; [discriminate|]); (destruct lift eqn:lifts; [discriminate|]);
    (destruct (eqbP moves 0) as [|positive]; [discriminate|]); destruct settled; try discriminate.
  intros later%IH. apply (advances_trans _ [] [] _ _ _) with (2 := later).
  destruct (child_real _ _ _ _ _ _ parent lifts) as (key & child & _). split; [now constructor|].
  intros n next. apply Forall_cons_iff in next as [holds others]; [|now intros ->].
  split; [now intros _|].
  split; [apply all_known_add; [now rewrite key | assumption] | constructor].
Qed.

Lemma expand_sound piles moves r r' : is_real piles -> to_Z moves <= limit ->
  expand tree all_moves piles moves r = Going r' -> advances moves [piles] r r'.
Proof.
  intros parent few. unfold expand.
  destruct (leaving_count piles =? 0)%uint63 eqn:unsorted; [discriminate|].
  apply eqb_false_correct in unsorted.
  destruct list_children as [listed| |] eqn:children; try discriminate.
  intros goes. apply (advances_trans _ [] _ _ _ _ (list_children_sound _ _ _ parent _ _ children)).
  revert goes.
  destruct (eqbP moves 0) as [none | positive].
  - intros [= <-]. repeat split; auto. repeat constructor. apply first_move; [assumption | lia].
  - destruct try_moves eqn:tried; try discriminate. intros [= <-]. split; [auto|]. intros n next.
    split; [exact next|]. intros known. cbn [bays].
    assert (to_Z (moves - 1) <= limit) as fewer by lia.
    destruct (try_moves_sound n _ _ _ parent fewer _ _ known tried) as [known' all].
    repeat constructor; [assumption | now apply first_move].
Qed.

Lemma expand_layer_sound layer moves r' : Forall is_real layer -> to_Z moves <= limit -> forall r,
  expand_layer tree all_moves layer moves r = Going r' -> advances moves layer r r'.
Proof.
  intros all few. induction all as [|piles rest parent _ IH]; intros r; cbn [expand_layer].
  - intros [= <-]. repeat split; auto.
  - destruct expand eqn:first; try discriminate. intros later%IH.
    exact (advances_trans _ _ _ _ _ _ (expand_sound _ _ _ _ parent few first) later).
Qed.

(* `listed n`: the claims of this layer, and of all below it, hold for the plans shorter than n. *)
Lemma expand_from_sound read fuel : forall layer moves at_byte t,
  Forall is_real layer -> to_Z moves <= limit ->
  expand_from tree all_moves fuel layer moves at_byte t = Going read ->
  exists listed : nat -> Prop, listed O /\
    forall n, listed n -> Forall (claim n moves) layer /\ (claims n t -> listed (S n)).
Proof.
  induction fuel as [|fuel IH]; intros [|piles more] moves at_byte t all few; cbn [expand_from];
    try discriminate; try now exists (fun _ => True).
  generalize dependent (piles :: more). intros layer all.
  destruct expand_layer as [r| |] eqn:first; try discriminate.
  apply (expand_layer_sound _ _ _ all few) in first as [reals advance]. cbn [next_layer bays] in *.
  intros goes.
  assert (exists below : nat -> Prop, below O /\
            forall n, below n -> next_claims n moves r /\
            (claims n (bays r) -> below (S n))) as (below & none & deeper).
  { destruct (eqbP moves 0); [exists (fun _ => True); repeat split; intros ?; lia|].
    rewrite <- rev_alt in goes.
    apply IH in goes as (below & none & deeper); [|auto using Forall_rev | lia].
    exists below. split; [assumption|]. intros k [holds%Forall_rev ?]%deeper.
    rewrite rev_involutive in holds. now split. }
  exists (fun n => Forall (claim n moves) layer /\ below n). split.
  - split; [apply Forall_forall; now intros ? _ | assumption].
  - intros n [holds [[_ ?]%advance ?]%deeper]. tauto.
Qed.

Lemma root_claim root moves fuel hash size read :
  is_real root -> to_Z moves <= limit ->
  expand_from tree all_moves fuel [root] moves 0
    (add_known hash moves (Root root) (none_known size)) = Going read ->
  forall n, claim n moves root.
Proof.
  intros start few goes. apply expand_from_sound in goes as (listed & none & further); auto.
  assert (forall n, listed n) as always.
  { induction n as [|n [holds%Forall_inv next]%further]; [assumption|].
    now apply next, all_known_add, all_known_none. }
  intros n. now destruct (further n (always n)) as [holds%Forall_inv _].
Qed.

End Claims.

Theorem exhaustion height b horizon tree :
  fits height b -> check_search height b horizon tree = Accepted -> refuted height b horizon.
Proof.
  unfold check_search. intros low. destruct (_ =? 0)%uint63; [discriminate|].
  destruct andb eqn:sizes; [|discriminate].
  apply andb_prop in sizes as [limited few%Z.leb_le].
  destruct expand_from eqn:goes; try discriminate.
  intros _ plan valid%ranked_sorts.
  destruct (limits_spec _ _ limited) as (tall & small & narrow & _).
  assert (to_Z (int_of horizon) = Z.of_nat horizon) as moves by (apply int_of_spec; lia).
  pose proof (start_piles_stand _ _ limited low) as stands.
  destruct (start_piles_spec _ _ limited low) as (_ & _ & wide). rewrite <- wide in narrow.
  rewrite <- moves in few.
  apply Nat2Z.inj_lt. rewrite <- moves.
  exact (root_claim _ _ _ _ _ tall small narrow _ _ _ _ _ _ (conj eq_refl (ex_intro _ _ stands)) few
      goes
                    (S (length plan)) _ _ stands eq_refl valid (le_n _)).
Qed.
