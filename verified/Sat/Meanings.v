(* What each atom says about a valid plan (encodings/atoms.md). *)
From Coq Require Import List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Slots Sat.Costs.
Local Open Scope Z_scope.

Section Meanings.
  Context {f : frame} {p : short_plan}.

  (* Containers that never move are placed at the end, the higher number first. *)
  Definition earlier (t : nat) (c : Z) (u : nat) (d : Z) : bool :=
    (t <? u)%nat || (t =? u)%nat && (d <? c).

  (* How many containers that are large for c end in the stacks s to t. *)
  Definition ending_in (c s t : Z) : Z :=
    count (fun d => (s <=? stop the_end d) && (stop the_end d <=? t)) (large c).

  Definition plain_meaning (l : literal) : bool :=
    match l with
    | Literal _ Truth _ _ _ _ => true
    | Literal _ Within k _ _ _ => plan_slack <=? k
    | Literal _ AtLeast _ _ _ _ => false
    | Literal _ Moved c _ _ _ => (first c <? the_end)%nat
    | Literal _ Again c _ _ _ => (first c <? placement the_end c)%nat
    | Literal _ Dest c s _ _ => stop the_end c =? s
    | Literal _ Together c d _ _ => stop the_end c =? stop the_end d
    | Literal _ Before c d _ _ => earlier (first c) c (first d) d
    | Literal _ Used j _ _ _ => (time j <? the_end)%nat
    | Literal _ Who j c _ _ => (time j <? the_end)%nat && (mover (time j) =? c)
    | Literal _ Source j s _ _ => (time j <? the_end)%nat && (taken_from (time j) =? s)
    | Literal _ Target j s _ _ => (time j <? the_end)%nat && (put_on (time j) =? s)
    | Literal _ HasLeft j c _ _ => (first c <? time j)%nat
    | Literal _ Turn j c _ _ =>
        (first c <? time j)%nat && negb ((1 <? j) && (first c <? time (j - 1))%nat)
    | Literal _ At j c s _ => stop (time j) c =? s
    | Literal _ Newer j c d _ => earlier (placement (time j) d) d (placement (time j) c) c
    | Literal _ PutOnSource j c _ _ =>
        (time j <? the_end)%nat && (first c <? time j)%nat
        && (stop (time j) c =? taken_from (time j))
    | Literal _ InSource j c _ _ =>
        (time j <? the_end)%nat && (place (time j) c =? taken_from (time j))
    | Literal _ Filled c s t n => n <=? ending_in c s t
    end.

  Definition signed (meaning : literal -> bool) (l : literal) : bool :=
    let (positive, _, _, _, _, _) := l in if positive then meaning l else negb (meaning l).

  Definition true_of : literal -> bool := signed (fun l =>
    match l with
    | Literal _ AtLeast counter n _ _ => n <=? count (signed plain_meaning) (members counter)
    | _ => plain_meaning l
    end).

  Lemma negate_means l : true_of (! l) = negb (true_of l).
  Proof. destruct l as [[] []]; cbn; now rewrite ?negb_involutive. Qed.

  Lemma at_least_means counter n z w :
    true_of (Literal true AtLeast counter n z w) = (n <=? count true_of (members counter)).
  Proof.
    cbn [true_of signed]. f_equal. apply count_ext. intros [[] []] simple%members_plain; easy.
  Qed.

  Lemma together_means c d : true_of (together c d) = (stop the_end c =? stop the_end d).
  Proof. unfold together. destruct (d <? c); [apply Z.eqb_sym | reflexivity]. Qed.

  Lemma before_means c d : true_of (before c d) = earlier (first c) c (first d) d.
  Proof.
    unfold before. destruct (Z.ltb_spec d c); [|reflexivity].
    cbn [true_of signed plain_meaning]. unfold earlier. lia.
  Qed.

  (* No container has moved twice before T(1), so `newer 1 c d` is `before d c`. *)
  Lemma newer_means j c d :
    true_of (newer j c d) = earlier (placement (time j) d) d (placement (time j) c) c.
  Proof.
    unfold newer. destruct (Z.eqb_spec j 1) as [->|]; [now rewrite before_means, !first_slot|].
    destruct (Z.ltb_spec d c); [|reflexivity]. cbn [true_of signed plain_meaning]. unfold earlier.
    lia.
  Qed.
End Meanings.

(* Replaces the literals of the goal, other than `at_least`, by what they say. *)
Ltac meanings :=
  cbn [existsb]; rewrite ?negate_means, ?together_means, ?before_means, ?newer_means;
  cbn [true_of signed plain_meaning truth within moved again dest used who source target has_left
       turn at_stop put_on_source in_source filled];
  unfold earlier.
