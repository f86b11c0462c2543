(* What the search knows of the supply, and how that follows a dig or a closing. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply Schedules NextStack.
From Cpmp.Search.Program Require Import Piles Balance Knapsack.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

Inductive need :=
  | Supplied  (* no shortage, and digging and closing make none *)
  | Short (b : balance) (g shortage digs : int)  (* the largest shortage, and lemma 1's count *)
  | Dug (b : balance) (digs : int).  (* dug since lemma 1: what is left of its count *)

Definition digs_of (n : need) : int :=
  match n with Supplied => 0 | Short _ _ _ digs | Dug _ digs => digs end.

Definition assess (b : balance) (piles : list pile) (budget : int) : need :=
  let (g, shortage) := worst b in
  if shortage =? 0 then Supplied else Short b g shortage (digs_needed g shortage budget piles).

Definition need_after_dig (n : need) (p : pile) (next : int) : need :=
  match n with
  | Supplied => Supplied
  | Short b _ _ digs | Dug b digs =>
      Dug (shift (p_level p) next (p_room p + 1) b) (if digs =? 0 then 0 else digs - 1)
  end.

Definition reassess (n : need) (piles : list pile) (budget : int) : need :=
  match n with Dug b _ => assess b piles budget | _ => n end.

(* Closing a stack changes neither demand nor supply, but the knapsack may lose it. *)
Definition need_after_close (n : need) (p : pile) (others : list pile) (budget : int) : need :=
  match n with
  | Supplied => n
  | Short b g shortage _ =>
      if g <=? p_level p then n else Short b g shortage (digs_needed g shortage budget others)
  | Dug b _ => assess b others budget
  end.

End Program.

Local Open Scope Z_scope.

Definition need_ok (n : need) (piles : list pile) (short : Z -> Z) : Prop :=
  digs_at_least (map open_of piles) short (to_Z (digs_of n)) /\
  match n with
  | Supplied => True
  | Short b g shortage _ => describes b short /\ 0 < to_Z shortage <= short (to_Z g)
  | Dug b _ => describes b short
  end.

(* The balance can be read as signed numbers. *)
Definition readable (short : Z -> Z) : Prop := forall g, - (wB / 2) <= short g.

Lemma assess_ok b piles budget short :
  Forall pile_ok piles -> describes b short -> readable short ->
  need_ok (assess b piles budget) piles short.
Proof.
  intros ok described bounded. unfold assess. destruct (worst b) as [g shortage] eqn:found.
  apply (worst_spec _ _ _ _ described (bounded _)) in found.
  destruct (eqbP shortage 0); [split; [apply digs_at_least_zero | exact I]|].
  assert (0 < to_Z shortage <= short (to_Z g)) by lia.
  split; [now apply digs_needed_sound | now split].
Qed.

Lemma need_permuted n piles piles' short :
  Permutation piles piles' -> need_ok n piles short -> need_ok n piles' short.
Proof.
  intros alike [bound rest]. split; [|exact rest].
  revert bound. now apply digs_at_least_permuted, Permutation_map.
Qed.

Lemma need_after_dig_ok n p next deeper others short :
  pile_ok p -> p_below p = next :: deeper -> need_ok n (p :: others) short ->
  let once := dig_pile p next deeper in
  need_ok (need_after_dig n p next) (once :: others) (relieved short (open_of p) (open_of once)).
Proof.
  intros ok levels [bound rest] once. destruct (dig_pile_spec _ _ _ ok levels) as [digs _].
  apply (digs_at_least_dig _ _ _ _ _ digs) in bound. apply pile_sizes in ok.
  assert (forall b, describes b short ->
    need_ok (Dug (shift (p_level p) next (p_room p + 1) b)
        (if (digs_of n =? 0)%uint63 then 0 else digs_of n - 1))
            (once :: others) (relieved short (open_of p) (open_of once))) as dug_ok.
  { intros b described. split.
    - cbn [digs_of]. destruct (eqbP (digs_of n) 0); [apply digs_at_least_zero|].
      now rewrite sub_exact by lia.
    - apply (describes_shift _ _ _ _ _ _ described). intros g. unfold relieved, once.
      rewrite (dig_surplus _ _ _ digs), add_exact, to_Z_1 by lia.
      cbn [level room open_of dig_pile p_level]. lia. }
  destruct n; [split; [apply digs_at_least_zero | exact I] | now apply dug_ok..].
Qed.

Lemma reassess_ok n piles budget short :
  Forall pile_ok piles -> readable short -> need_ok n piles short ->
  need_ok (reassess n piles budget) piles short.
Proof.
  intros ok bounded known. destruct n; [exact known.. | apply assess_ok; auto; apply known].
Qed.

Lemma need_after_close_ok n p others budget short :
  Forall pile_ok others -> readable short -> need_ok n (p :: others) short ->
  need_ok (need_after_close n p others budget) others short.
Proof.
  intros ok bounded [bound%digs_at_least_close rest]. destruct n; cbn [need_after_close].
  - now split.
  - destruct (_ <=? _)%uint63; split; auto. now apply digs_needed_sound.
  - now apply assess_ok.
Qed.
