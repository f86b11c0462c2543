(* Marked bays as piles that cannot be dug, their moves, and their repeats. *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Statement Base.Bays Base.Ints.
From Cpmp.Search.Math Require Import Sums Game LeastHeight PlanWins NextStack.
From Cpmp.Search.Program Require Import Piles Balance Deal Need ExtendSound Digging Moves.
From Cpmp.Time Require Import Cargo Landing.
Import ListNotations.

Definition of_count (n : nat) : int := of_Z (Z.of_nat n).

Section Program.
Local Open Scope uint63_scope.

Definition taken (p : pile) : pile :=
  Pile (tl (p_leaving p)) (p_count p - 1) (p_level p) (p_room p) [].

Definition landed (stays : bool) (c : int) (p : pile) : pile :=
  if stays then Pile [] 0 c (p_room p - 1) []
  else Pile (c :: p_leaving p) (p_count p + 1) (p_level p) (p_room p) [].

Definition size_of (height : int) (p : pile) : int := height - p_room p + p_count p.

(* `Lost` only if every plan has more repeats than the budget. *)
Definition schedule_within (piles : list pile) (budget : int) : outcome :=
  if budget <=? 1048576 then completed Supplied piles [] budget else Scheduled.

End Program.

Lemma set_pile_map p (f : nat -> pile) n : forall first i,
  set_pile i p (map f (seq first n)) =
  map (fun j => if j =? first + i then p else f j) (seq first n).
Proof.
  induction n as [|n IH]; intros first [|i]; try reflexivity; cbn [seq map set_pile].
  - rewrite Nat.add_0_r, Nat.eqb_refl. f_equal. apply map_ext_in. intros j ?%in_seq.
    destruct (Nat.eqb_spec j first); easy || lia.
  - rewrite IH, Nat.add_succ_comm. destruct (Nat.eqb_spec first (first + S i)); easy || lia.
Qed.

Lemma nth_seq_map {A} (f : nat -> A) n i default : i < n -> nth i (map f (seq 0 n)) default = f i.
Proof.
  intros inside. rewrite (nth_indep _ _ (f 0)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Local Open Scope Z_scope.

Lemma of_Z_exact x : 0 <= x <= limit -> to_Z (of_Z x) = x.
Proof. intros. rewrite of_Z_spec. apply Z.mod_small. lia. Qed.

Section Bay.
Variables (z : setting) (ground : Z).
Local Notation height := (tiers z).
Local Notation width := (stacks z).

Definition mark (i keep : nat) (s : stack) : pile :=
  Pile (map (fun x => of_Z (rank_of x)) (above i keep s)) (of_count (length s - keep))
       (of_Z (level_at ground keep s)) (of_count (height - keep)) [].

Definition marked (b : bay) (keep : nat -> nat) : list pile :=
  map (fun i => mark i (keep i) (stack_at b i)) (seq 0 width).

(* The bay is within the limits, and the keeps are within its stacks. *)
Record markable (b : bay) (keep : nat -> nat) : Prop := {
  markable_usual : usual height width ground b;
  markable_limits : Z.of_nat height <= limit /\ Z.of_nat width <= limit /\ 0 <= ground <= limit;
  markable_keeps : forall i, (keep i <= length (stack_at b i))%nat;
}.

Section Stack.
Context {b keep} (ok : markable b keep) (i : nat).
Local Notation s := (stack_at b i).
Local Notation p := (mark i (keep i) s).

Lemma rank_exact c : In c s -> to_Z (of_Z c) = c.
Proof.
  destruct ok as [usual ? _]. intros ?%(usual_rank _ _ _ _ _ _ usual). apply of_Z_exact. lia.
Qed.

Lemma item_exact x : In x (above i (keep i) s) -> to_Z (of_Z (rank_of x)) = rank_of x.
Proof.
  intros inside. apply rank_exact.
  destruct (above_parts ground i _ _ (markable_keeps _ _ ok i)) as (bottom & -> & _).
  now apply in_or_app, or_introl, in_map.
Qed.

Lemma mark_sizes :
  (keep i <= length s <= height)%nat /\ Z.of_nat height <= limit /\
  to_Z (p_count p) = Z.of_nat (length s - keep i) /\ to_Z (p_room p) = Z.of_nat (height - keep i).
Proof.
  destruct ok as [[_ low _] ? short]. specialize (short i). rewrite fits_at in low.
  specialize (low i). cbn [mark p_count p_room]. unfold of_count. rewrite !of_Z_exact; lia.
Qed.

Lemma mark_size : to_Z (size_of (of_count height) p) = Z.of_nat (length s).
Proof.
  pose proof mark_sizes as (? & ? & ? & ?). pose proof (of_Z_exact (Z.of_nat height)).
  unfold size_of, of_count at 1. rewrite add_exact; rewrite sub_exact; lia.
Qed.

Lemma mark_level : to_Z (p_level p) = level_at ground (keep i) s.
Proof.
  destruct (above_parts ground i _ _ (markable_keeps _ _ ok i)) as (bottom & parts & _ & level).
  cbn [mark p_level]. rewrite level. destruct bottom; [apply of_Z_exact, ok|].
  apply rank_exact. rewrite parts. apply in_elt.
Qed.

Lemma mark_open : open_of p =
  Open (map rank_of (above i (keep i) s)) (level_at ground (keep i) s)
       (Z.of_nat height - Z.of_nat (keep i)) [].
Proof.
  pose proof mark_sizes as (? & _ & _ & ?). unfold open_of. rewrite mark_level. f_equal; [|lia].
  cbn [mark p_leaving]. rewrite map_map. apply map_ext_in, item_exact.
Qed.

Lemma mark_ok : pile_ok p.
Proof.
  pose proof mark_sizes as (? & ? & ? & ?). unfold pile_ok, open_ok. rewrite mark_open.
  cbn [leaving level room below]. change (p_below p) with (@nil int).
  change (length (p_leaving p)) with (length (map (fun x => of_Z (rank_of x))
    (above i (keep i) s))).
  rewrite !map_length, above_length. cbn [length]. repeat constructor; lia.
Qed.

End Stack.

Lemma of_count_succ n : of_count (S n) = (of_count n + 1)%uint63.
Proof.
  apply to_Z_inj. unfold of_count. rewrite add_spec, !of_Z_spec, Zplus_mod_idemp_l, to_Z_1.
  f_equal. lia.
Qed.

Lemma of_count_pred n : (of_count (S n) - 1)%uint63 = of_count n.
Proof. rewrite of_count_succ. generalize (of_count n). lia. Qed.

Lemma marked_after {b keep from to c stays next keep'} :
  marked_move height ground b keep from to c stays next keep' ->
  marked next keep' =
  set_pile to (landed stays (of_Z c) (mark to (keep to) (stack_at b to)))
    (set_pile from (taken (mark from (keep from) (stack_at b from))) (marked b keep)).
Proof.
  intros [[_ _ apart room _ source target others] leaves kept lands]. unfold marked.
  rewrite !set_pile_map. apply map_ext. intros i. cbn [Nat.add].
  destruct (Nat.eqb_spec i to) as [->|]; [|rewrite kept by assumption].
  - rewrite target. unfold mark, landed. cbn [p_leaving p_count p_level p_room length].
    destruct stays.
    + destruct lands as (-> & -> & _). rewrite above_none, level_top, Nat.sub_diag by easy.
      replace (height - length (stack_at b to))%nat with (S (height - S (length (stack_at b to))))
        by lia.
      now rewrite of_count_pred.
    + destruct lands as [? ->]. now rewrite above_cons, level_cons, Nat.sub_succ_l, of_count_succ.
  - destruct (Nat.eqb_spec i from) as [->|]; [|now rewrite others].
    rewrite source. unfold mark, taken. cbn [p_leaving p_count p_level p_room length].
    now rewrite above_cons, level_cons, Nat.sub_succ_l, of_count_pred.
Qed.

Theorem schedule_within_lost b plan budget :
  let keep := least_height height b plan in
  markable b keep -> sorts height b plan -> schedule_within (marked b keep) budget = Lost ->
  to_Z budget < repeats_of z b plan.
Proof.
  intros keep ok valid. pose proof ok as [[wide _ ranks] limits short]. unfold schedule_within.
  destruct (lebP budget 1048576) as [small|]; [|discriminate]. intros lost.
  assert (length (marked b keep) = width) as many
    by (unfold marked; now rewrite map_length, seq_length).
  assert (searchable (marked b keep) [] budget) as sizes.
  { split; auto; [|lia | easy]. apply Forall_map, Forall_forall. intros i _. now apply mark_ok. }
  apply Z.nle_gt. intros few.
  assert (winnable (position_of (marked b keep) [] []) (to_Z budget)) as win.
  { eapply winnable_more; [apply (plan_wins_above_floors height ground b plan); auto|].
    - intros c. apply ranks.
    - rewrite map_length. congruence.
    - intros i o found.
      assert (i < width)%nat as inside
        by (rewrite <- many, <- (map_length open_of); apply nth_error_Some; congruence).
      apply (nth_error_nth _ _ o) in found as <-. unfold marked.
      rewrite map_map, nth_seq_map, (mark_open ok) by assumption.
      destruct (above_parts ground i _ _ (short i)) as (bottom & parts & kept & ->).
      exists (map rank_of (above i (keep i) (stack_at b i))), bottom, O.
      split; [assumption|]. fold (keep i). split; [lia|]. now rewrite <- kept at 2.
    - enough (total leavers (map open_of (marked b keep)) = Z.of_nat (length (cargo width b keep)))
        as -> by exact few.
      unfold marked, cargo. induction (seq 0 width) as [|i rest IH]; [easy|].
      cbn [map total flat_map]. rewrite IH, (mark_open ok), app_length. unfold leavers.
      cbn [leaving]. rewrite map_length. lia. }
  apply (winnable_start _ _ _ _ sizes) in win. revert win. unfold completed in lost. revert lost.
  generalize search_depth, search_work. intros fuel work.
  destruct (refutes _) eqn:refuted; [intros _ | now destruct (_ =? _)%uint63].
  refine (extend_sound _ _ _ _ _ _ _ _ _ refuted).
  destruct (start_node _ _ _ [] _ sizes (balance_of_ok _ _ _)). split; auto.
  split; [apply digs_at_least_zero | exact I].
Qed.

End Bay.
