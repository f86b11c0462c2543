(* Bays that no plan sorts: the arguments of encodings/no-plan.md. *)
From Coq Require Import String List ZArith Lia Sorted Permutation Bool.
From Cpmp Require Import Statement Base.Bays Base.Good Base.Verdict.
Import ListNotations.

Definition unsortable (height : nat) (b : bay) : Prop := forall plan, ~ sorts height b plan.

(** One stack. No move exists. *)

Lemma one_stack height s : sortedb s = false -> unsortable height [s].
Proof.
  intros unsorted [|[from to] plan]; cbn [sorts].
  - intros ordered%Forall_inv%sortedb_Sorted. congruence.
  - intros (next & [c []]%step_moved & _). simpl in *. lia.
Qed.

(** Two stacks keep their containers in one sequence. *)

Definition split_sorts (height : nat) (row : list Z) (n : nat) : bool :=
  let halves := [rev (firstn n row); skipn n row] in
  fitsb height halves && forallb sortedb halves.

Definition some_split_sorts (height : nat) (row : list Z) : bool :=
  existsb (split_sorts height row) (seq 0 (S (length row))).

Lemma same_sequence height s t m next :
  step height [s; t] m = Some next -> exists s' t', next = [s'; t'] /\ rev s' ++ t' = rev s ++ t.
Proof.
  destruct m as [from to]. intros (c & rest & F & T & apart & source & _ & ->)%step_Some.
  simpl in F, T. destruct from as [|[|]], to as [|[|]]; try lia; cbn in source |- *; subst.
  all: do 2 eexists; split; [reflexivity|]; simpl; now rewrite <- app_assoc.
Qed.

Lemma two_stacks height s t :
  fits height [s; t] -> some_split_sorts height (rev s ++ t) = false -> unsortable height [s; t].
Proof.
  intros low none plan valid.
  apply (sorts_invariant height
    (fun b => fits height b /\ exists s' t', b = [s'; t'] /\ rev s' ++ t' = rev s ++ t)) in valid.
  - destruct valid as (final & (low' & s' & t' & -> & same) & ordered).
    apply not_true_iff_false in none. apply none, existsb_exists. rewrite <- same.
    exists (length (rev s')). split; [apply in_seq; rewrite app_length; lia|].
    unfold split_sorts. rewrite firstn_app, skipn_app, firstn_all, skipn_all, Nat.sub_diag.
    cbn [firstn skipn app]. rewrite app_nil_r, rev_involutive.
    apply andb_true_iff. split; [now apply fitsb_fits|].
    apply forallb_forall. intros u inside. apply sortedb_Sorted. revert u inside.
    now apply Forall_forall.
  - intros b m next (low' & s' & t' & -> & <-) legal. eauto using step_fits, same_sequence.
  - eauto.
Qed.

(** Three or more stacks. With E empty slots, the bottom H - E tiers never move. *)

Definition room (height : nat) (s : stack) : nat := height - length s.
Definition empty_slots (height : nat) (b : bay) : nat := list_sum (map (room height) b).
Definition bottom (tiers : nat) (s : stack) : stack := skipn (length s - tiers) s.

Lemma room_le_empty_slots height b i :
  i < length b -> height - length (stack_at b i) <= empty_slots height b.
Proof.
  unfold empty_slots, stack_at, room. revert i.
  induction b as [|t b IH]; intros [|i]; simpl; try lia. specialize (IH i). lia.
Qed.

Lemma step_empty_slots height b m next :
  step height b m = Some next -> fits height b -> empty_slots height next = empty_slots height b.
Proof.
  destruct m as [from to]. intros legal low. rewrite fits_at in low. specialize (low from).
  pose proof (step_sum (room height) _ _ _ _ _ legal) as sum.
  destruct (step_moved _ _ _ _ _ legal) as [c [_ _ _ space _ source target _]].
  unfold empty_slots. rewrite source, target in *. unfold room at 2 3 5 6 in sum. simpl in *. lia.
Qed.

Lemma bottom_push tiers c s : tiers <= length s -> bottom tiers (c :: s) = bottom tiers s.
Proof. intros. unfold bottom. cbn [length]. now rewrite Nat.sub_succ_l. Qed.

Lemma bottom_never_moves height b m next :
  step height b m = Some next -> fits height b ->
  let fixed := height - empty_slots height b in map (bottom fixed) next = map (bottom fixed) b.
Proof.
  intros legal low fixed. pose proof (step_empty_slots _ _ _ _ legal low) as same.
  destruct m as [from to].
  destruct (step_moved _ _ _ _ _ legal) as [c [F T _ _ width source target others]].
  apply (nth_ext _ _ (bottom fixed []) (bottom fixed [])); [now rewrite !map_length|].
  intros i _. rewrite !map_nth.
  change (bottom fixed (stack_at next i) = bottom fixed (stack_at b i)).
  destruct (Nat.eq_dec i from) as [->|]; [|destruct (Nat.eq_dec i to) as [->|]].
  - rewrite source, bottom_push; [reflexivity|]. rewrite <- width in F.
    apply (room_le_empty_slots height) in F. lia.
  - rewrite target, bottom_push; [reflexivity|].
    apply (room_le_empty_slots height) in T. lia.
  - now rewrite others.
Qed.

(* How many of the containers have priority g or more. *)
Definition at_least (g : Z) (containers : list Z) : nat := length (filter (Z.leb g) containers).

(* The most such containers that a sorted stack holds, with `upper` slots above this bottom. *)
Definition capacity (g : Z) (upper : nat) (base : stack) : nat :=
  at_least g base + if forallb (Z.leb g) base then upper else 0.

Lemma at_least_app g l l' : at_least g (l ++ l') = at_least g l + at_least g l'.
Proof. unfold at_least. now rewrite filter_app, app_length. Qed.

Lemma at_least_Permutation g l l' : Permutation l l' -> at_least g l = at_least g l'.
Proof.
  unfold at_least. induction 1; simpl; repeat destruct (Z.leb g _); simpl; congruence.
Qed.

Lemma sorted_capacity g upper base top :
  Sorted Z.le (top ++ base) -> length top <= upper ->
  at_least g (top ++ base) <= capacity g upper base.
Proof.
  intros ordered%(Sorted_StronglySorted Z.le_trans) short.
  rewrite at_least_app. unfold capacity.
  enough (at_least g top <= if forallb (Z.leb g) base then length top else 0)
    by (destruct forallb; lia).
  clear short. unfold at_least. induction top as [|c top IH]; simpl; [lia|].
  apply StronglySorted_inv in ordered as [rest%IH [_ below]%Forall_app].
  destruct (Z.leb_spec g c); [|destruct forallb; lia].
  assert (all : forallb (Z.leb g) base = true).
  { apply forallb_forall. intros d inside. rewrite Forall_forall in below.
    apply below in inside. lia. }
  rewrite all in *. simpl. lia.
Qed.

Lemma sorted_supply g height upper b :
  sorted b -> fits height b ->
  at_least g (concat b) <= list_sum (map (capacity g upper) (map (bottom (height - upper)) b)).
Proof.
  induction 1 as [|s b ordered _ IH]; [reflexivity|]. intros [low rest%IH]%Forall_cons_iff.
  simpl. rewrite at_least_app. apply Nat.add_le_mono; [|assumption].
  rewrite <- (firstn_skipn (length s - (height - upper)) s) in ordered |- * at 1.
  apply sorted_capacity; [assumption|]. rewrite firstn_length. lia.
Qed.

Definition fixed_tiers_forbid (height : nat) (b : bay) : bool :=
  let empty := empty_slots height b in
  let bases := map (bottom (height - empty)) b in
  let all := concat b in
  negb (forallb sortedb bases) ||
  existsb (fun g => list_sum (map (capacity g empty) bases) <? at_least g all) all.

Lemma fixed_tiers height b :
  fits height b -> fixed_tiers_forbid height b = true -> unsortable height b.
Proof.
  unfold fixed_tiers_forbid. set (fixed := height - empty_slots height b).
  intros low forbid plan valid.
  apply (sorts_invariant height (fun now =>
    fits height now /\ empty_slots height now = empty_slots height b /\
    map (bottom fixed) now = map (bottom fixed) b /\ Permutation (concat now) (concat b)))
    in valid; [| |auto].
  - destruct valid as (final & (low' & _ & bases & containers) & ordered).
    rewrite <- bases in forbid. apply orb_true_iff in forbid as [unsorted | short].
    + apply negb_true_iff, not_true_iff_false in unsorted. apply unsorted, forallb_forall.
      intros base (s & <- & inside)%in_map_iff. apply sortedb_Sorted, sorted_skipn.
      apply (proj1 (Forall_forall _ _) ordered), bad_zero in inside. lia.
    + apply existsb_exists in short as (g & _ & short%Nat.ltb_lt).
      rewrite <- (at_least_Permutation g _ _ containers) in short.
      apply (sorted_supply g height (empty_slots height b)) in ordered; [|assumption].
      fold fixed in ordered. lia.
  - intros now m next (low' & empty & <- & <-) legal.
    repeat split; eauto using step_fits, step_containers.
    + rewrite <- empty. eauto using step_empty_slots.
    + unfold fixed. rewrite <- empty. eapply bottom_never_moves; eauto.
Qed.

(** The proof `no-plan`. *)

Definition check_no_plan (height : nat) (b : bay) : verdict :=
  let shown :=
    match b with
    | [s] => negb (sortedb s)
    | [s; t] => negb (some_split_sorts height (rev s ++ t))
    | _ => fixed_tiers_forbid height b
    end in
  if shown then Accepted else Rejected "nothing shows that this bay has no plan" [].

Theorem no_plan height b :
  fits height b -> check_no_plan height b = Accepted -> unsortable height b.
Proof.
  intros low. unfold check_no_plan. destruct b as [|s [|t [|u b]]].
  - discriminate.
  - destruct (sortedb s) eqn:?; [discriminate | auto using one_stack].
  - destruct some_split_sorts eqn:?; [discriminate | auto using two_stacks].
  - destruct fixed_tiers_forbid eqn:?; [auto using fixed_tiers | discriminate].
Qed.
