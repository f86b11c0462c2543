(* The excess at every rank, as the search keeps it, and the largest shortage. *)
From Coq Require Import List ZArith Lia.
From Coq Require Sint63.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply.
From Cpmp.Search.Program Require Import Piles.
Import ListNotations.
Local Open Scope Z_scope.

(* By falling rank: the containers to place, less the free slots at that level. *)
Inductive balance := Level | Entry (rank weight : int) (rest : balance).

Fixpoint weigh (rank weight : int) (b : balance) : balance :=
  match b with
  | Level => Entry rank weight Level
  | Entry r w rest =>
      if (rank <? r)%uint63 then Entry r w (weigh rank weight rest)
      else if (rank =? r)%uint63 then Entry r (w + weight) rest
      else Entry rank weight b
  end.

(* Slots move from one level to another. The entries above both are copied only once. *)
Fixpoint shift (from to slots : int) (b : balance) : balance :=
  match b with
  | Entry r w rest =>
      if ((from <? r) && (to <? r))%uint63%bool then Entry r w (shift from to slots rest)
      else weigh from slots (weigh to (0 - slots) b)
  | Level => weigh from slots (weigh to (0 - slots) b)
  end.

Lemma shift_weighs from to slots b :
  shift from to slots b = weigh from slots (weigh to (0 - slots) b).
Proof.
  induction b as [|r w rest IH]; [reflexivity|]. cbn [shift].
  destruct andb eqn:above; [apply andb_prop in above as [first second] | reflexivity].
  cbn [weigh]. rewrite second. cbn [weigh]. now rewrite first, IH.
Qed.

Fixpoint sum_from (g : Z) (b : balance) : Z :=
  match b with Level => 0 | Entry r w rest => reach g (to_Z r) (to_Z w) + sum_from g rest end.

Fixpoint falls_from (above : Z) (b : balance) : Prop :=
  match b with Level => True | Entry r _ rest => to_Z r < above /\ falls_from (to_Z r) rest end.

(* Weights wrap around, so the sums are right modulo 2^63. *)
Definition describes (b : balance) (short : Z -> Z) : Prop :=
  falls_from wB b /\ forall g, (wB | sum_from g b - short g).

Definition balanced (b : balance) (p : position) : Prop := describes b (excess p).

Lemma describes_ext b short short' :
  describes b short -> (forall g, short' g = short g) -> describes b short'.
Proof. intros [falls sums] alike. split; [assumption|]. intros g. now rewrite alike. Qed.

Lemma weigh_falls rank weight b : forall above,
  to_Z rank < above -> falls_from above b -> falls_from above (weigh rank weight b).
Proof.
  induction b as [|r w rest IH]; simpl; [auto|]. intros above low [first falls].
  destruct (ltbP rank r); [simpl; auto|]. destruct (eqbP rank r); simpl; intuition lia.
Qed.

Lemma weigh_sum g rank weight b :
  (wB | sum_from g (weigh rank weight b) - sum_from g b - reach g (to_Z rank) (to_Z weight)).
Proof.
  induction b as [|r w rest [k IH]]; cbn [weigh]; [exists 0; cbn [sum_from]; lia|].
  destruct (ltbP rank r); [exists k; cbn [sum_from]; lia|].
  destruct (eqbP rank r) as [->|]; cbn [sum_from]; [|exists 0; lia].
  unfold reach.
  destruct (g <=? to_Z r); [exists (- ((to_Z w + to_Z weight) / wB)) | exists 0]; [|lia].
  rewrite add_spec, Z.mod_eq by easy. ring.
Qed.

Lemma describes_add rank weight b short : describes b short ->
  describes (weigh rank weight b) (fun g => short g + reach g (to_Z rank) (to_Z weight)).
Proof.
  intros [falls sums]. split; [apply weigh_falls; [apply to_Z_bounded | assumption]|].
  intros g. destruct (sums g) as [k ?], (weigh_sum g rank weight b) as [j ?]. exists (k + j). lia.
Qed.

Lemma describes_sub rank weight b short : describes b short ->
  describes (weigh rank (0 - weight) b) (fun g => short g - reach g (to_Z rank) (to_Z weight)).
Proof.
  intros [falls sums]%(describes_add rank (0 - weight)). split; [assumption|].
  intros g. destruct (sums g) as [k sum]. unfold reach in *.
  destruct (g <=? to_Z rank); [|exists k; lia].
  rewrite sub_spec, Z.mod_eq, to_Z_0 in sum by easy. exists (k - (0 - to_Z weight) / wB). lia.
Qed.

Lemma describes_shift from to slots b short short' : describes b short ->
  (forall g, short' g = short g + reach g (to_Z from) (to_Z slots) - reach g (to_Z to) (to_Z slots))
    ->
  describes (shift from to slots b) short'.
Proof.
  intros described%(describes_sub to slots)%(describes_add from slots) alike.
  rewrite shift_weighs. apply (describes_ext _ _ _ described). intros g. rewrite alike. lia.
Qed.

Fixpoint weigh_ranks (ranks : list int) (b : balance) : balance :=
  match ranks with [] => b | c :: rest => weigh c 1 (weigh_ranks rest b) end.

Fixpoint balance_of (piles : list pile) (rs : list (int * int)) (waiting : list int) : balance :=
  match piles with
  | p :: rest =>
      weigh (p_level p) (0 - p_room p) (weigh_ranks (p_leaving p) (balance_of rest rs waiting))
  | [] => fold_right (fun r => weigh (fst r) (0 - snd r)) (weigh_ranks waiting Level) rs
  end.

Lemma describes_ranks ranks b short : describes b short ->
  describes (weigh_ranks ranks b) (fun g => short g + at_least g (map to_Z ranks)).
Proof.
  intros described. induction ranks as [|c rest IH]; cbn [map at_least].
  - apply (describes_ext _ _ _ described). lia.
  - apply (describes_ext _ _ _ (describes_add c 1 _ _ IH)). rewrite to_Z_1. lia.
Qed.

Lemma balance_of_ok piles rs waiting :
  balanced (balance_of piles rs waiting) (position_of piles rs waiting).
Proof.
  unfold balanced, excess. induction piles as [|p piles IH]; [induction rs as [|r rs IH]|].
  - eapply describes_ext; [apply (describes_ranks _ _ (fun _ => 0)) | intros; simpl; lia].
    split; [exact I | intros; apply Z.divide_0_r].
  - eapply describes_ext; [apply describes_sub, IH | intros; simpl; lia].
  - eapply describes_ext; [apply describes_sub, describes_ranks, IH|]. intros. unfold surplus.
    simpl. lia.
Qed.

(* The balance through the moves of the game. *)

Lemma balanced_same b p q : same p q -> balanced b p -> balanced b q.
Proof.
  intros alike described. apply (describes_ext _ _ _ described). intros g. symmetry.
  now apply excess_same.
Qed.

Local Ltac by_excess := intros g; unfold excess, surplus; simpl; by_reach.

Lemma balanced_close b l m deeper O R B :
  balanced b (Position (Open [] l m deeper :: O) R B) -> balanced b (Position O ((l, m) :: R) B).
Proof. intros described. apply (describes_ext _ _ _ described). by_excess. Qed.

Lemma balanced_park b c rest l m deeper O R B :
  balanced b (Position (Open (c :: rest) l m deeper :: O) R B) ->
  balanced b (Position (Open rest l m deeper :: O) R (c :: B)).
Proof. intros described. apply (describes_ext _ _ _ described). by_excess. Qed.

Lemma balanced_dig b l m slots next deeper O R B : to_Z slots = m + 1 ->
  balanced b (Position (Open [] (to_Z l) m (to_Z next :: deeper) :: O) R B) ->
  balanced (shift l next slots b) (Position (Open [to_Z l] (to_Z next) (m + 1) deeper :: O) R B).
Proof.
  intros more described. apply (describes_shift _ _ _ _ _ _ described). rewrite more. by_excess.
Qed.

Lemma balanced_unpark b c top free O R B :
  balanced b (Position O ((to_Z top, to_Z free) :: R) (to_Z c :: B)) ->
  balanced (shift top c free b) (Position O ((to_Z c, to_Z free - 1) :: R) B).
Proof.
  intros described. apply (describes_shift _ _ _ _ _ _ described).
  generalize (to_Z c), (to_Z top), (to_Z free). intros ? ? ?. by_excess.
Qed.

Lemma balanced_deliver b c rest l m deeper top free O R B :
  balanced b (Position (Open (to_Z c :: rest) l m deeper :: O) ((to_Z top, to_Z free) :: R) B) ->
  balanced (shift top c free b)
    (Position (Open rest l m deeper :: O) ((to_Z c, to_Z free - 1) :: R) B).
Proof. intros described. now apply balanced_unpark, balanced_park. Qed.

(* The highest rank with the largest shortage, and that shortage; 0 if there is none. *)
Fixpoint worst_from (b : balance) (sum threshold shortage : int) : int * int :=
  match b with
  | Level => (threshold, shortage)
  | Entry r w rest =>
      let sum := (sum + w)%uint63 in
      if PrimInt63.ltsb shortage sum then worst_from rest sum r sum
      else worst_from rest sum threshold shortage
  end.

Definition worst (b : balance) : int * int := worst_from b 0 0 0.

Lemma sum_above g b : forall above, falls_from above b -> above <= g -> sum_from g b = 0.
Proof.
  induction b as [|r w rest IH]; simpl; [auto|]. intros above [low falls] high.
  rewrite (IH _ falls) by lia. revert low. generalize (to_Z r), (to_Z w). intros. by_reach.
Qed.

Lemma ltsb_positive x y : to_Z x < wB / 2 -> PrimInt63.ltsb x y = true -> to_Z y < wB / 2.
Proof.
  intros small less%Sint63.ltb_spec. unfold Sint63.to_Z, Sint63.min_int in less.
  destruct (x <? _)%uint63 eqn:?, (y <? _)%uint63 eqn:?; lia.
Qed.

Lemma worst_from_spec b : forall above sum threshold shortage g most,
  falls_from above b -> to_Z shortage < wB / 2 -> worst_from b sum threshold shortage = (g, most) ->
  (g, most) = (threshold, shortage) \/
  to_Z g < above /\ to_Z most < wB / 2 /\ (wB | to_Z sum + sum_from (to_Z g) b - to_Z most).
Proof.
  induction b as [|r w rest IH]; cbn [worst_from sum_from]; [auto|].
  intros above sum threshold shortage g most [low falls] small found.
  assert (wB | to_Z sum + to_Z w - to_Z (sum + w)) as [k wraps].
  { exists ((to_Z sum + to_Z w) / wB). rewrite add_spec, Z.mod_eq by easy. ring. }
  generalize dependent (sum + w)%uint63. intros next found wraps. unfold reach.
  destruct (PrimInt63.ltsb shortage next) eqn:larger; [apply (ltsb_positive _ _ small) in larger|];
    apply (IH _ _ _ _ _ _ falls) in found as [same | (lower & half & j & sums)]; auto; right.
  1: injection same as -> ->; rewrite Z.leb_refl, (sum_above _ _ _ falls) by reflexivity.
  2, 3: destruct (Z.leb_spec (to_Z g) (to_Z r)); [|lia].
  all: repeat split; auto; try lia.
  1: exists k; lia.
  all: exists (k + j); lia.
Qed.

Lemma worst_spec b short g most :
  describes b short -> - (wB / 2) <= short (to_Z g) -> worst b = (g, most) ->
  to_Z most = 0 \/ to_Z most <= short (to_Z g).
Proof.
  intros [falls sums] bounded found.
  apply (worst_from_spec _ _ _ _ _ _ _ falls) in found as [[= _ ->] | (_ & half & k & sum)];
    [now left | | easy].
  destruct (sums (to_Z g)) as [j ?]. lia.
Qed.
