(* Real stacks as piles, with every good container kept, and putting on and taking off a
   container. *)
From Coq Require Import List ZArith Lia Sorted Bool.
From Cpmp Require Import Statement Base.Good Base.Ints.
From Cpmp.Search.Math Require Import Sums Game Supply Pushing.
From Cpmp.Search.Program Require Import Piles.
Import ListNotations.

Section Program.
Local Open Scope uint63_scope.

Definition empty_pile (height ground : int) : pile := Pile [] 0 ground height [].

(* Would c be good on it? *)
Definition takes (p : pile) (c : int) : bool :=
  match p_leaving p with [] => c <=? p_level p | _ => false end.

Definition push (c : int) (p : pile) : pile :=
  if takes p c then Pile [] 0 c (p_room p - 1) (p_level p :: p_below p)
  else Pile (c :: p_leaving p) (p_count p + 1) (p_level p) (p_room p) (p_below p).

Definition pop (p : pile) : option (int * pile) :=
  match p_leaving p, p_below p with
  | c :: rest, _ => Some (c, Pile rest (p_count p - 1) (p_level p) (p_room p) (p_below p))
  | [], next :: deeper => Some (p_level p, Pile [] 0 next (p_room p + 1) deeper)
  | [], [] => None
  end.

Definition is_full (p : pile) : bool := p_room p <=? p_count p.

End Program.

Local Open Scope Z_scope.

Lemma pop_push c p : pile_ok p -> pop (push c p) = Some (c, p).
Proof.
  intros (_ & counted & _). unfold push, takes, pop. destruct p as [[|d rest] count l m deeper];
    cbn [p_leaving p_count p_level p_room p_below length] in *; [destruct (c <=? l)%uint63|];
    cbn [p_leaving p_count p_level p_room p_below]; do 3 f_equal; lia.
Qed.

Lemma push_open c p : 0 < to_Z (p_room p) -> open_of (push c p) = pushed (to_Z c) (open_of p).
Proof.
  intros space. unfold push, takes, pushed, under, open_of. cbn [leaving level room below].
  destruct (p_leaving p); [|reflexivity]. cbn [map].
  destruct (lebP c (p_level p)), (Z.leb_spec (to_Z c) (to_Z (p_level p))); try lia; [|reflexivity].
  cbn [p_leaving p_level p_room p_below map]. f_equal. lia.
Qed.

Lemma push_ok c p : pile_ok p -> to_Z (p_count p) < to_Z (p_room p) -> pile_ok (push c p).
Proof.
  intros ([ordered _] & counted & small) space. unfold push, takes, pile_ok, open_ok, open_of in *.
  destruct (p_leaving p); [destruct (lebP c (p_level p))|];
    cbn [p_leaving p_count p_level p_room p_below leaving level room below map length] in *;
    rewrite ?map_length; repeat split; auto; lia.
Qed.

(* A good container takes the stack's slots down to its own rank. *)
Lemma push_surplus g c p : 0 < to_Z (p_room p) ->
  surplus g (open_of (push c p)) = surplus g (open_of p) + reach g (to_Z c) 1 +
  if takes p c then reach g (to_Z (p_level p)) (to_Z (p_room p)) - reach g (to_Z c)
    (to_Z (p_room p)) else 0.
Proof.
  intros space. unfold push, surplus. destruct (takes p c) eqn:good;
    cbn [open_of p_leaving p_level p_room leaving level room map at_least]; [|lia].
  unfold takes in good. destruct (p_leaving p); [clear good | discriminate].
  rewrite sub_exact, to_Z_1 by lia. cbn [map at_least]. by_reach.
Qed.

Section Real.
Variables (height : nat) (h ground : int).
Hypothesis (tall : to_Z h = Z.of_nat height) (small : Z.of_nat height <= limit).

Inductive stands_for : pile -> stack -> Prop :=
  | stands_empty : stands_for (empty_pile h ground) []
  | stands_push c p s : stands_for p s -> to_Z c <= to_Z ground -> (length s < height)%nat ->
      stands_for (push c p) (to_Z c :: s).

Lemma stands_start p s : stands_for p s ->
  pile_ok p /\ open_of p = start_stack height (to_Z ground) s /\
  Forall (fun c => c <= to_Z ground) s.
Proof.
  induction 1 as [|c p s _ (ok & alike & low) fits short].
  - unfold pile_ok, open_ok, open_of, start_stack, open_stack.
    cbn [empty_pile p_leaving p_count p_level p_room p_below leaving level room below map length bad
        firstn skipn].
    repeat constructor; try lia. f_equal. lia.
  - pose proof (start_stack_space height (to_Z ground) s) as [_ space].
    pose proof (pile_sizes _ ok) as [counted _].
    rewrite <- alike, counted in space. cbn [room open_of] in space.
    split; [apply push_ok; [assumption | lia]|]. split; [|now constructor].
    now rewrite push_open, start_stack_cons, alike by lia.
Qed.

Lemma stands_sizes p s : stands_for p s ->
  to_Z (p_count p) = Z.of_nat (bad s) /\
  to_Z (p_room p) - to_Z (p_count p) = Z.of_nat height - Z.of_nat (length s).
Proof.
  intros ([<- _]%pile_sizes & alike & _)%stands_start.
  pose proof (start_stack_space height (to_Z ground) s) as sizes. now rewrite <- alike in sizes.
Qed.

End Real.
