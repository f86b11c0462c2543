(* The re-moves of a plan, numbered from 1, and how placements change from one to the next. *)
From Coq Require Import List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Frame Sat.Labels Sat.Times.

Section Slots.
  Context {f : frame} {p : short_plan}.

  (* How many re-moves come before time t. *)
  Fixpoint re_moves (t : nat) : Z :=
    match t with 0 => 0%Z | S t => (re_moves t + Z.b2z (first (mover t) <? t)%nat)%Z end.

  (* T(j), the time of re-move j; `the_end` if there are fewer. *)
  Definition time (j : Z) : nat := earliest (fun t => j <=? re_moves (S t))%Z the_end.

  Lemma re_moves_grow t u : t <= u -> (0 <= re_moves t <= re_moves u)%Z.
  Proof. induction 1; [induction t|]; cbn [re_moves]; lia. Qed.

  Lemma time_inside j : time j <= the_end.
  Proof. apply earliest_spec. Qed.

  Lemma time_spec j t : (1 <= j)%Z -> t <= the_end -> t <= time j <-> (re_moves t < j)%Z.
  Proof.
    intros positive inside.
    destruct (earliest_spec (fun t => j <=? re_moves (S t))%Z the_end) as (_ & passes & least).
    fold (time j) in passes, least. pose proof (re_moves_grow (S (time j)) t).
    destruct t as [|t]; [simpl|specialize (least t)]; lia.
  Qed.

  Lemma time_used j : (1 <= j)%Z -> time j < the_end <-> (j <= re_moves the_end)%Z.
  Proof. pose proof (time_spec j the_end). lia. Qed.

  Lemma time_is_re_move j : (1 <= j)%Z -> time j < the_end ->
    re_moves (S (time j)) = j /\ first (mover (time j)) < time j.
  Proof.
    pose proof (time_spec j (time j)). pose proof (time_spec j (S (time j))). cbn [re_moves] in *.
    lia.
  Qed.

  Lemma re_move_is_time t : t < the_end -> first (mover t) < t ->
    (1 <= re_moves (S t) <= re_moves the_end)%Z /\ time (re_moves (S t)) = t.
  Proof.
    pose proof (re_moves_grow t t). pose proof (re_moves_grow (S t) the_end).
    pose proof (time_spec (re_moves (S t)) t). pose proof (time_spec (re_moves (S t)) (S t)).
    cbn [re_moves] in *. lia.
  Qed.

  (* A container that moves twice is the mover of some re-move. *)
  Lemma again_has_slot c : first c < placement the_end c ->
    exists j, (1 <= j <= re_moves the_end)%Z /\ time j < the_end /\ mover (time j) = c.
  Proof.
    intros twice. destruct (placement_spec the_end c (le_n _)) as [|[inside moves]]; [lia|].
    destruct (re_move_is_time (placement the_end c)) as [number at_time];
      [lia | now rewrite moves |].
    eexists. split; [exact number|]. now rewrite at_time.
  Qed.

  Lemma time_in_order j : (1 <= j)%Z -> time j <= time (j + 1).
  Proof.
    pose proof (time_inside j). pose proof (time_spec j (time j)).
    pose proof (time_spec (j + 1) (time j)). lia.
  Qed.

  (* Only a re-move changes a placement. *)
  Lemma placement_steady t u c : t <= u -> re_moves t = re_moves u -> placement u c = placement t c.
  Proof.
    induction 1 as [|u early IH]; [reflexivity|]. cbn [re_moves placement]. intros same.
    pose proof (re_moves_grow t u early). rewrite <- IH by lia.
    destruct (Z.eqb_spec (mover u) c) as [moves|]; [|reflexivity].
    pose proof (first_least u c moves). rewrite moves in same.
    assert (unmoved : forall v, v <= first c -> first c <= the_end -> placement v c = first c).
    { intros v ? ?. pose proof (placement_spec v c). lia. }
    pose proof (first_spec c). rewrite unmoved; lia.
  Qed.

  Lemma placement_at_slot j t c :
    t <= the_end -> (re_moves t = j - 1)%Z -> placement (time j) c = placement t c.
  Proof.
    intros inside count. pose proof (re_moves_grow t t). pose proof (time_spec j t).
    pose proof (time_inside j). pose proof (time_spec j (time j)).
    pose proof (re_moves_grow t (time j)).
    apply placement_steady; lia.
  Qed.

  Lemma first_slot c : placement (time 1) c = first c.
  Proof. apply (placement_at_slot 1 0); [lia | reflexivity]. Qed.

  Lemma next_slot j c : (1 <= j)%Z ->
    placement (time (j + 1)) c =
    if (time j <? the_end) && (mover (time j) =? c)%Z then time j else placement (time j) c.
  Proof.
    intros positive. destruct (Nat.ltb_spec (time j) the_end) as [inside|].
    - pose proof (time_is_re_move j positive inside).
      now rewrite (placement_at_slot _ (S (time j))) by lia.
    - pose proof (time_in_order j). pose proof (time_inside (j + 1)). simpl. f_equal. lia.
  Qed.
End Slots.
