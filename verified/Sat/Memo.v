(* Tables over 1, 2, ..., n. A `memo` is a function together with its values there. *)
From Coq Require Import List ZArith Lia FMapPositive.
From Cpmp Require Import Sat.Counts.
Local Open Scope Z_scope.

Section Tables.
  Context {A : Type}.

  Fixpoint fill_table (t : PositiveMap.t A) (key : positive) (l : list A) : PositiveMap.t A :=
    match l with
    | nil => t
    | x :: l => fill_table (PositiveMap.add key x t) (Pos.succ key) l
    end.

  Definition table_of (l : list A) : PositiveMap.t A := fill_table (PositiveMap.empty A) 1 l.

  Definition look_up (t : PositiveMap.t A) (key : Z) : option A :=
    match key with Zpos key => PositiveMap.find key t | _ => None end.

  Lemma look_up_nth l key x :
    look_up (table_of l) key = Some x -> 1 <= key /\ nth_error l (Z.to_nat (key - 1)) = Some x.
  Proof.
    destruct key as [|key|]; try discriminate. unfold look_up, table_of.
    enough (general : forall t from, PositiveMap.find key (fill_table t from l) = Some x ->
      PositiveMap.find key t = Some x \/
      Zpos from <= Zpos key /\ nth_error l (Z.to_nat (Zpos key - Zpos from)) = Some x).
    { intros [found|found]%general; [now rewrite PositiveMap.gempty in found | exact found]. }
    induction l as [|y l IH]; intros t from; [auto|]. intros [found | [later found]]%IH.
    - destruct (Pos.eq_dec key from) as [->|]; [|rewrite PositiveMap.gso in found; auto].
      rewrite PositiveMap.gss in found. rewrite Z.sub_diag. right. now split.
    - right. split; [lia|].
      now replace (Z.to_nat _) with (S (Z.to_nat (Zpos key - Zpos (Pos.succ from)))) by lia.
  Qed.

  Record memo := { slowly : Z -> A; known_values : PositiveMap.t A }.

  Definition memoize (n : Z) (f : Z -> A) : memo :=
    {| slowly := f; known_values := table_of (map f (up_to n)) |}.

  Definition recall (m : memo) (key : Z) : A :=
    match look_up (known_values m) key with Some x => x | None => slowly m key end.

  Lemma recall_memoize n f key : recall (memoize n f) key = f key.
  Proof.
    unfold recall. destruct (look_up _ _) as [x|] eqn:found; [|reflexivity].
    apply look_up_nth in found as [positive ->%nth_error_range]. f_equal. lia.
  Qed.
End Tables.

Arguments memo : clear implicits.
