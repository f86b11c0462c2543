(* Open stacks and positions in primitive integers, which are read as unsigned. *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Game Supply.
Import ListNotations.
Local Open Scope Z_scope.

(* A bound on heights, widths and budgets, which keeps every sum far from overflow. *)
Notation limit := 1048576 (only parsing).

Record pile := Pile {
  p_leaving : list int;
  p_count : int;  (* how many are leaving *)
  p_level : int;
  p_room : int;
  p_below : list int;
}.

Definition open_of (p : pile) : open :=
  Open (map to_Z (p_leaving p)) (to_Z (p_level p)) (to_Z (p_room p)) (map to_Z (p_below p)).

Definition pile_ok (p : pile) : Prop :=
  open_ok (open_of p) /\ to_Z (p_count p) = Z.of_nat (length (p_leaving p)) /\
  to_Z (p_room p) + Z.of_nat (length (p_below p)) <= limit.

Definition position_of (piles : list pile) (rs : list (int * int)) (waiting : list int)
    : position :=
  Position (map open_of piles) (map (fun r => (to_Z (fst r), to_Z (snd r))) rs) (map to_Z waiting).

(* `from` plus the length. *)
Fixpoint count_from {A} (from : int) (items : list A) : int :=
  match items with [] => from | _ :: rest => count_from (from + 1)%uint63 rest end.

Lemma count_from_spec {A} (items : list A) : forall from,
  to_Z (count_from from items) = (to_Z from + Z.of_nat (length items)) mod wB.
Proof.
  induction items as [|item rest IH]; intros from; cbn [count_from length]; rewrite ?IH; lia.
Qed.

Lemma pile_sizes p : pile_ok p ->
  leavers (open_of p) = to_Z (p_count p) /\ to_Z (p_count p) <= to_Z (p_room p) <= limit.
Proof. unfold pile_ok, open_ok, leavers. simpl. rewrite map_length. lia. Qed.

(* The stack `top ++ bottom`, of which at most `bottom` stays. *)
Definition pile_at (height ground : int) (top bottom : list int) : pile :=
  Pile top (count_from 0 top) (hd ground bottom) (height - count_from 0 bottom)
    (tl (bottom ++ [ground])).

Lemma pile_at_open h height ground top bottom :
  to_Z h = Z.of_nat height -> (length top + length bottom <= height)%nat ->
  open_of (pile_at h ground top bottom) =
  open_stack height (to_Z ground) (map to_Z top) (map to_Z bottom).
Proof.
  intros tall short. unfold open_of, open_stack. cbn [pile_at p_leaving p_level p_room p_below].
  f_equal.
  - now destruct bottom.
  - rewrite map_length. pose proof (count_from_spec bottom 0). lia.
  - destruct bottom; [reflexivity | apply map_app].
Qed.

Lemma pile_at_ok h height ground top bottom :
  to_Z h = Z.of_nat height -> (length top + length bottom <= height)%nat ->
  Z.of_nat height <= limit ->
  open_ok (open_stack height (to_Z ground) (map to_Z top) (map to_Z bottom)) ->
  pile_ok (pile_at h ground top bottom).
Proof.
  intros tall short small ok. split; [now rewrite (pile_at_open _ height)|].
  cbn [pile_at p_leaving p_count p_room p_below].
  assert (length (tl (bottom ++ [ground])) = length bottom) as ->.
  { destruct bottom; simpl; rewrite ?app_length; simpl; lia. }
  pose proof (count_from_spec top 0). pose proof (count_from_spec bottom 0). lia.
Qed.

(* The pile after a dig, where `p_below p = next :: deeper`. *)
Definition dig_pile (p : pile) (next : int) (deeper : list int) : pile :=
  Pile (p_leaving p ++ [p_level p]) (p_count p + 1) next (p_room p + 1) deeper.

Lemma dig_pile_spec p next deeper : pile_ok p -> p_below p = next :: deeper ->
  dig (open_of p) = Some (open_of (dig_pile p next deeper)) /\ pile_ok (dig_pile p next deeper).
Proof.
  intros ok levels. pose proof (pile_sizes p ok) as [_ sizes].
  destruct ok as (ok & counted & small).
  assert (dig (open_of p) = Some (open_of (dig_pile p next deeper))) as digs.
  { unfold dig, open_of. cbn [below leaving level room dig_pile p_leaving p_level p_room p_below].
    rewrite levels, map_app. cbn [map]. do 2 f_equal. lia. }
  split; [exact digs|]. split; [now apply (dig_ok _ _ digs)|].
  rewrite levels in small. cbn [dig_pile p_leaving p_count p_room p_below]. rewrite app_length.
  cbn [length] in *. lia.
Qed.
