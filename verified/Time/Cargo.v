(* "Marked bays" of encodings/time.md: the containers that leave, and what a move does to them. *)
From Coq Require Import List ZArith Lia Sorted Permutation.
From Cpmp Require Import Statement Base.Bays.
From Cpmp.Search.Math Require Import Arranged LeastHeight.
Import ListNotations.

(* A container where it lies. The ground is tier 1. *)
Record item := Item { origin : nat; tier : nat; rank_of : Z }.

(* Those of stack i that lie above the lowest `keep`, from the top down. *)
Fixpoint above (i keep : nat) (s : stack) : list item :=
  match s with
  | [] => []
  | c :: rest =>
      if keep <=? length rest then Item i (S (length rest)) c :: above i keep rest else []
  end.

Fixpoint level_at (ground : Z) (keep : nat) (s : stack) : Z :=
  match s with
  | [] => ground
  | c :: rest => if keep <=? length rest then level_at ground keep rest else c
  end.

Definition cargo (width : nat) (b : bay) (keep : nat -> nat) : list item :=
  flat_map (fun i => above i (keep i) (stack_at b i)) (seq 0 width).

Lemma above_none i keep s : length s <= keep -> above i keep s = [].
Proof.
  destruct s; cbn [above length]; [easy|]. destruct (Nat.leb_spec keep (length s)); easy || lia.
Qed.

Lemma above_cons i keep c s :
  keep <= length s -> above i keep (c :: s) = Item i (S (length s)) c :: above i keep s.
Proof. cbn [above]. now intros ->%Nat.leb_le. Qed.

Lemma level_top ground keep s : length s <= keep -> level_at ground keep s = hd ground s.
Proof.
  destruct s; cbn [level_at length]; [easy|]. destruct (Nat.leb_spec keep (length s)); easy || lia.
Qed.

Lemma level_cons ground keep c s :
  keep <= length s -> level_at ground keep (c :: s) = level_at ground keep s.
Proof. cbn [level_at]. now intros ->%Nat.leb_le. Qed.

Lemma above_parts ground i keep s : keep <= length s -> exists bottom,
  s = map rank_of (above i keep s) ++ bottom /\ length bottom = keep /\
  level_at ground keep s = hd ground bottom.
Proof.
  induction s as [|c s IH]; cbn [above level_at length]; intros low; [exists []; simpl;
    intuition lia|].
  destruct (Nat.leb_spec keep (length s)) as [(bottom & parts & ?)%IH|].
  - exists bottom. simpl. now rewrite <- parts.
  - exists (c :: s). simpl. intuition lia.
Qed.

Lemma above_length i keep s : length (above i keep s) = length s - keep.
Proof.
  induction s as [|c s IH]; cbn [above length]; [easy|].
  destruct (Nat.leb_spec keep (length s)); cbn [length]; lia.
Qed.

Section Bay.
Variables (height width : nat) (ground : Z).

(* What every bay of a plan shares. *)
Record usual (b : bay) : Prop := {
  usual_width : length b = width;
  usual_fits : fits height b;
  usual_ranks : forall c, In c (concat b) -> (0 <= c <= ground)%Z;
}.

Lemma usual_step b m next : usual b -> step height b m = Some next -> usual next.
Proof.
  intros [wide low ranks] legal. split.
  - now rewrite (step_length _ _ _ _ legal).
  - eauto using step_fits.
  - intros c. rewrite (step_containers _ _ _ _ legal). apply ranks.
Qed.

Lemma usual_rank b i c : usual b -> In c (stack_at b i) -> (0 <= c <= ground)%Z.
Proof.
  intros ok inside. apply (usual_ranks _ ok), in_concat. exists (stack_at b i).
  split; [|assumption]. unfold stack_at in *.
  destruct (nth_in_or_default i b []) as [|none]; [assumption | now rewrite none in inside].
Qed.

(* A move of c in a marked bay. It `stays` where it lands, or only passes. *)
Record marked_move b (keep : nat -> nat) from to c (stays : bool) next (keep' : nat -> nat) := {
  marked_moved : moved height b from to c next;
  marked_leaves : keep from <= length (stack_at next from);
  marked_others : forall i, i <> to -> keep' i = keep i;
  marked_target :
    if stays then keep to = length (stack_at b to) /\ keep' to = S (keep to) /\
                  (c <= hd ground (stack_at b to))%Z
    else keep to <= length (stack_at b to) /\ keep' to = keep to;
}.

Lemma plan_marks b from to next rest :
  usual b -> step height b (from, to) = Some next -> sorts height next rest -> exists c stays,
  marked_move b (least_height height b ((from, to) :: rest)) from to c stays
              next (least_height height next rest).
Proof.
  intros ok legal valid. destruct (step_moved _ _ _ _ _ legal) as [c move].
  pose proof move as [_ _ apart _ _ source target others].
  pose proof (least_height_le height next rest) as short.
  exists c, (length (stack_at b to) <? least_height height next rest to).
  split; cbn [least_height]; rewrite ?legal; auto.
  - specialize (short from). lia.
  - intros i other. specialize (short i).
    destruct (Nat.eq_dec i from) as [->|]; [rewrite source; cbn [length] | rewrite <- others
      by easy];
      lia.
  - specialize (short to). rewrite target in short. cbn [length] in short.
    destruct (Nat.ltb_spec (length (stack_at b to)) (least_height height next rest to)) as [stays|];
      repeat split; try lia.
    apply (least_height_sorted _ _ _ _ [] _ valid target), Sorted_inv in stays as [_ first].
    destruct first; [|assumption]. apply (usual_rank b from); [easy|]. rewrite source. apply in_eq.
Qed.

Section Move.
Context {b keep from to c stays next keep'} (move : marked_move b keep from to c stays next keep').

Lemma move_cargo : length b = width -> exists others,
  Permutation (cargo width b keep) (Item from (length (stack_at b from)) c :: others) /\
  Permutation (cargo width next keep')
    (if stays then others else Item to (S (length (stack_at b to))) c :: others).
Proof.
  destruct move as [[F T apart _ _ source target others] leaves kept lands]. intros <-.
  destruct (two_first _ _ _ F T apart) as [rest order]. unfold cargo.
  set (old i := above i (keep i) (stack_at b i)).
  exists (above from (keep from) (stack_at next from) ++ old to ++ flat_map old rest).
  rewrite !(Permutation_flat_map _ order). cbn [flat_map]. split.
  - unfold old at 1. now rewrite source, above_cons.
  - rewrite kept, target by assumption. replace (flat_map _ rest) with (flat_map old rest).
    + unfold old at 2 4. destruct stays; [now rewrite !(above_none to) by (cbn [length]; lia)|].
      destruct lands as [? ->]. rewrite above_cons by assumption. symmetry.
      apply Permutation_middle.
    + rewrite !flat_map_concat_map. f_equal. apply map_ext_in.
      intros i []%(two_apart _ _ _ _ order). now rewrite kept, others.
Qed.

Lemma move_levels i :
  (level_at ground (keep' i) (stack_at next i) <= level_at ground (keep i) (stack_at b i))%Z /\
  keep i <= keep' i.
Proof.
  destruct move as [[_ _ apart _ _ source target others] leaves kept lands].
  destruct (Nat.eq_dec i to) as [->|].
  - rewrite target. destruct stays; [rewrite !level_top by (cbn [length]; lia); simpl; lia|].
    destruct lands as [? ->]. rewrite level_cons; lia.
  - rewrite kept by assumption.
    destruct (Nat.eq_dec i from) as [->|]; [rewrite source, level_cons | rewrite others]; lia.
Qed.

End Move.
End Bay.
