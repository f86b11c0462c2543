(* Real moves on a bay of piles, with its balance, and comparing bays as multisets of stacks. *)
From Coq Require Import List ZArith Lia Bool Permutation.
From Cpmp Require Import Statement Base.Ints.
From Cpmp.Search.Math Require Import Sums Lists Game Supply.
From Cpmp.Search.Program Require Import Piles Balance Stacked.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

Fixpoint set_pile (i : nat) (p : pile) (piles : list pile) : list pile :=
  match piles, i with
  | [], _ => []
  | _ :: rest, O => p :: rest
  | q :: rest, S i => q :: set_pile i p rest
  end.

(* A legal move: the container, its stack without it, and the stack that it goes to. *)
Inductive lifted := Illegal | Lifted (c : int) (source target : pile).

Definition lift (piles : list pile) (from to : nat) : lifted :=
  match nth_error piles from, nth_error piles to with
  | Some p, Some target =>
      if Nat.eqb from to || is_full target then Illegal
      else match pop p with Some (c, source) => Lifted c source target | None => Illegal end
  | _, _ => Illegal
  end.

Definition put (piles : list pile) (from to : nat) (c : int) (source target : pile) : list pile :=
  set_pile to (push c target) (set_pile from source piles).

(* The bay after a move, if that is legal. *)
Definition play (piles : list pile) (from to : nat) : list pile :=
  match lift piles from to with
  | Lifted c source target => put piles from to c source target
  | Illegal => piles
  end.

(* A move changes the balance only where the container was good, or becomes so. *)
Definition moved_balance (b : balance) (c : int) (source target : pile) : balance :=
  let b := if takes source c then shift c (p_level source) (p_room source) b else b in
  if takes target c then shift (p_level target) c (p_room target) b else b.

Fixpoint same_ranks (first second : list int) : bool :=
  match first, second with
  | [], [] => true
  | c :: first, d :: second => (c =? d) && same_ranks first second
  | _, _ => false
  end.

Definition same_pile (p q : pile) : bool :=
  (p_level p =? p_level q) && (p_count p =? p_count q) && (p_room p =? p_room q) &&
  same_ranks (p_leaving p) (p_leaving q) && same_ranks (p_below p) (p_below q).

Fixpoint without (p : pile) (piles : list pile) : option (list pile) :=
  match piles with
  | [] => None
  | q :: rest =>
      if same_pile p q then Some rest
      else match without p rest with Some others => Some (q :: others) | None => None end
  end.

Fixpoint same_bay (first second : list pile) : bool :=
  match first with
  | [] => match second with [] => true | _ => false end
  | p :: rest => match without p second with Some others => same_bay rest others | None => false end
  end.

Fixpoint hash_ranks (hash : int) (ranks : list int) : int :=
  match ranks with [] => hash | c :: rest => hash_ranks (hash * 1000003 + c + 1) rest end.

Definition hash_pile (p : pile) : int :=
  let hash := hash_ranks (hash_ranks (p_level p) (p_below p)) (p_leaving p) * 2177342782468422681 in
  let hash := (hash lxor (hash >> 31)) * 4564476756301768121 in
  hash lxor (hash >> 32).

(* A sum, so that the order of the stacks does not count. *)
Fixpoint hash_bay (piles : list pile) : int :=
  match piles with [] => 0 | p :: rest => hash_pile p + hash_bay rest end.

End Program.

Lemma same_ranks_eq first : forall second, same_ranks first second = true -> first = second.
Proof.
  induction first as [|c first IH]; intros [|d second]; try easy.
  simpl. now intros [->%eqb_correct ->%IH]%andb_prop.
Qed.

Lemma same_pile_eq p q : same_pile p q = true -> p = q.
Proof.
  destruct p, q. unfold same_pile. simpl. rewrite !andb_true_iff, !eqb_spec.
  now intros [[[[-> ->] ->] ->%same_ranks_eq] ->%same_ranks_eq].
Qed.

Lemma without_spec p piles :
  forall others, without p piles = Some others -> Permutation piles (p :: others).
Proof.
  induction piles as [|q rest IH]; intros others; [discriminate|]. simpl.
  destruct (same_pile p q) eqn:alike.
  - apply same_pile_eq in alike as ->. now intros [= ->].
  - destruct (without p rest); intros [= <-]. rewrite (IH _ eq_refl). apply perm_swap.
Qed.

Lemma same_bay_spec first : forall second, same_bay first second = true -> Permutation first second.
Proof.
  induction first as [|p rest IH]; intros second; simpl; [now destruct second|].
  destruct (without p second) eqn:found; [|discriminate]. intros ->%IH. symmetry.
  now apply without_spec.
Qed.

Lemma set_pile_length p piles : forall i, length (set_pile i p piles) = length piles.
Proof. induction piles; intros [|i]; simpl; auto. Qed.

Lemma set_pile_other p piles :
  forall i j, i <> j -> nth_error (set_pile i p piles) j = nth_error piles j.
Proof. induction piles; intros [|i] [|j]; simpl; auto; lia. Qed.

Lemma set_pile_total f p old piles : forall i, nth_error piles i = Some old ->
  total f (map open_of (set_pile i p piles)) =
  (total f (map open_of piles) - f (open_of old) + f (open_of p))%Z.
Proof.
  induction piles as [|q rest IH]; intros [|i]; try discriminate; simpl;
    [intros [= ->] | intros ->%IH]; lia.
Qed.

Lemma set_pile_replace (R : pile -> stack -> Prop) p s piles b : R p s -> Forall2 R piles b ->
  forall i, (i < length piles)%nat -> Forall2 R (set_pile i p piles) (replace i s b).
Proof.
  intros new. induction 1 as [|? ? ? ? ? ? IH]; intros [|i] inside; simpl in inside; try lia;
    constructor; auto.
  apply IH. lia.
Qed.

(* Every legal move of the real bay is played, and the balance follows it. *)
Lemma lift_step height h ground piles b from to next :
  to_Z h = Z.of_nat height -> (Z.of_nat height <= limit)%Z ->
  Forall2 (stands_for height h ground) piles b -> step height b (from, to) = Some next ->
  (from < length piles)%nat /\ (to < length piles)%nat /\
  exists c source target, lift piles from to = Lifted c source target /\
    Forall2 (stands_for height h ground) (put piles from to c source target) next /\
    forall weights, balanced weights (position_of piles [] []) ->
      balanced (moved_balance weights c source target)
        (position_of (put piles from to c source target) [] []).
Proof.
  intros tall small real. unfold step, lift.
  destruct (nth_error b from) as [[|top rest]|] eqn:giver; try discriminate.
  destruct (nth_error b to) as [t|] eqn:taker; [|discriminate].
  destruct (Nat.eqb_spec from to) as [|apart], (Nat.leb_spec height (length t)) as [|space];
    try discriminate.
  intros [= <-].
  apply (Forall2_nth_error _ _ _ real) in giver as (p & giver & first), taker
    as (target & taker & second).
  assert (from < length piles /\ to < length piles)%nat as [F T]
    by (rewrite <- !nth_error_Some; split; congruence).
  do 2 (split; [assumption|]). inversion first as [|c source ? beneath low short]; subst.
  destruct (stands_sizes _ _ _ tall small _ _ beneath) as [_ room_source].
  destruct (stands_sizes _ _ _ tall small _ _ second) as [_ room_target].
  exists c, source, target. split; [|split].
  - rewrite giver, taker, pop_push by now apply (stands_start _ _ _ tall small _ _ beneath).
    now replace (is_full target) with false by (unfold is_full; lia).
  - repeat apply set_pile_replace; rewrite ?set_pile_length; auto. now constructor.
  - intros weights described. unfold balanced, moved_balance in *.
    assert (forall g, excess (position_of (put piles from to c source target) [] []) g =
      excess (position_of piles [] []) g - surplus g (open_of (push c source)) + surplus g
        (open_of source)
      - surplus g (open_of target) + surplus g (open_of (push c target)))%Z as change.
    { intros g. unfold excess, put. cbn [position_of opens receivers buffer].
      rewrite (set_pile_total _ _ target), (set_pile_total _ _ _ _ _ giver)
        by now rewrite set_pile_other. lia. }
    assert (0 < to_Z (p_room source) /\ 0 < to_Z (p_room target))%Z as [free_source free_target]
      by lia.
    pose proof (fun g => push_surplus g c _ free_source) as taken.
    pose proof (fun g => push_surplus g c _ free_target) as given.
    destruct (takes source c);
      [eapply (describes_shift c (p_level source) (p_room source)) in described;
       [|intros g; reflexivity]|];
      (destruct (takes target c);
         [apply (describes_shift _ _ _ _ _ _ described) | apply (describes_ext _ _ _ described)]);
      intros g; rewrite change, taken, given; ring.
Qed.

(* Only legal moves are played. *)
Lemma lift_legal height h ground piles b from to c source target :
  to_Z h = Z.of_nat height -> (Z.of_nat height <= limit)%Z ->
  Forall2 (stands_for height h ground) piles b -> lift piles from to = Lifted c source target ->
  exists next, step height b (from, to) = Some next.
Proof.
  intros tall small real.
  assert (Forall2 (fun s p => stands_for height h ground p s) b piles) as flipped.
  { induction real; now constructor. }
  unfold lift, step.
  destruct (nth_error piles from) eqn:giver, (nth_error piles to) eqn:taker; try discriminate.
  apply (Forall2_nth_error _ _ _ flipped) in giver as (s & -> & first), taker as (t & -> & second).
  destruct (stands_sizes _ _ _ tall small _ _ second) as [_ space].
  destruct orb eqn:refused; [discriminate|]. destruct first; [discriminate|].
  replace (_ || _) with false by (unfold is_full in refused; lia). eauto.
Qed.
