(* The containers of a stack that never move: as many as the least height that it has during a
   plan. *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Statement Base.Bays Base.Good.
Import ListNotations.

Fixpoint least_height (height : nat) (b : bay) (plan : list move) (i : nat) : nat :=
  match plan with
  | [] => length (stack_at b i)
  | m :: rest =>
      match step height b m with
      | Some next => Nat.min (length (stack_at b i)) (least_height height next rest i)
      | None => length (stack_at b i)
      end
  end.

Lemma least_height_le height b plan i : least_height height b plan i <= length (stack_at b i).
Proof. destruct plan as [|m plan]; simpl; [|destruct step]; lia. Qed.

(* The containers that never move are sorted. *)
Lemma least_height_sorted height plan i : forall b top bottom,
  sorts height b plan -> stack_at b i = top ++ bottom ->
  length bottom <= least_height height b plan i -> Sorted Z.le bottom.
Proof.
  induction plan as [|[from to] plan IH]; intros b top bottom; cbn [sorts least_height].
  - rewrite sorted_at. intros all parts _. specialize (all i). rewrite parts in all. clear parts.
    induction top; [exact all | apply Sorted_inv in all; tauto].
  - intros (next & legal & rest) parts. rewrite legal. intros [_ low]%Nat.min_glb_iff.
    apply step_moved in legal as [c [_ _ _ _ _ source target others]].
    destruct (Nat.eq_dec i from) as [->|]; [|destruct (Nat.eq_dec i to) as [->|]].
    + rewrite source in parts. destruct top as [|d top]; simpl in parts.
      * pose proof (least_height_le height next plan from). subst bottom. simpl in low. lia.
      * injection parts as _ parts. eauto.
    + apply (IH next (c :: top)); auto. now rewrite target, parts.
    + apply (IH next top); auto. now rewrite others.
Qed.

Lemma least_height_good height b plan i :
  sorts height b plan -> least_height height b plan i <= good (stack_at b i).
Proof.
  intros valid. pose proof (least_height_le height b plan i).
  set (n := length (stack_at b i) - least_height height b plan i).
  assert (bad (stack_at b i) <= n); [|unfold good; lia].
  apply sorted_skipn, (least_height_sorted _ _ i _ (firstn n (stack_at b i)) _ valid).
  - now rewrite firstn_skipn.
  - rewrite skipn_length. lia.
Qed.

Lemma least_height_map f height plan i : forall b,
  least_height height (map (map f) b) plan i = least_height height b plan i.
Proof.
  induction plan as [|m plan IH]; intros b; cbn [least_height]; rewrite stack_at_map, map_length;
    [reflexivity|].
  rewrite step_map. destruct (step height b m); cbn [option_map]; now rewrite ?IH.
Qed.
