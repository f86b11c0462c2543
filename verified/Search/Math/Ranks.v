(* Only the order of priorities matters, so they are replaced by ranks 0, 1, 2, ... *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Statement Base.Bays Base.Good.
Import ListNotations.

Definition priorities (b : bay) : list Z := nodup Z.eq_dec (concat b).

Fixpoint smaller (all : list Z) (c : Z) : nat :=
  match all with
  | [] => 0
  | d :: rest => if (d <? c)%Z then S (smaller rest c) else smaller rest c
  end.

Definition rank (all : list Z) (c : Z) : Z := Z.of_nat (smaller all c).

Definition ranked (b : bay) : bay := let all := priorities b in map (map (rank all)) b.

(* The ground's level: one above the largest rank. *)
Definition ground_of (b : bay) : Z := Z.of_nat (length (priorities b)).

Lemma smaller_le all c d : (c <= d)%Z -> smaller all c <= smaller all d.
Proof.
  intros. induction all as [|e all]; simpl; [lia|].
  destruct (Z.ltb_spec e c), (Z.ltb_spec e d); lia.
Qed.

Lemma smaller_lt all c d : In c all -> (c < d)%Z -> smaller all c < smaller all d.
Proof.
  intros inside less. induction all as [|e all IH]; simpl; [easy|].
  pose proof (smaller_le all c d).
  destruct inside as [->|?%IH]; [destruct (Z.ltb_spec c c), (Z.ltb_spec c d); lia|].
  destruct (Z.ltb_spec e c), (Z.ltb_spec e d); lia.
Qed.

Lemma smaller_length all c :
  smaller all c <= length all /\ (In c all -> smaller all c < length all).
Proof.
  induction all as [|e all [? ?]]; simpl; [now split|].
  destruct (Z.ltb_spec e c); intuition lia.
Qed.

Lemma ranked_sorts height b plan : sorts height b plan -> sorts height (ranked b) plan.
Proof.
  unfold ranked. generalize (priorities b) as all. intros all. revert b.
  induction plan as [|m plan IH]; intros b; cbn [sorts].
  - intros ordered. apply Forall_map. revert ordered. apply Forall_impl.
    induction 1 as [|c s _ IH first]; constructor; [exact IH|].
    destruct first; constructor. now apply inj_le, smaller_le.
  - intros (next & legal & rest%IH). rewrite step_map, legal. simpl. eauto.
Qed.

Lemma ranked_length b : length (ranked b) = length b.
Proof. apply map_length. Qed.

Lemma ranked_fits height b : fits height b -> fits height (ranked b).
Proof.
  intros short. apply Forall_map. revert short. apply Forall_impl. intros. now rewrite map_length.
Qed.

Lemma ranked_range b c : In c (concat (ranked b)) -> (0 <= c < ground_of b)%Z.
Proof.
  unfold ranked. rewrite <- concat_map. intros (d & <- & inside)%in_map_iff.
  apply (nodup_In Z.eq_dec), smaller_length in inside. unfold rank, ground_of, priorities. lia.
Qed.

Lemma rank_sortedb all s : incl s all -> sortedb (map (rank all) s) = sortedb s.
Proof.
  induction s as [|c [|d s] IH]; [easy.. |]. intros [_ inside]%incl_cons_inv.
  change ((rank all c <=? rank all d)%Z && sortedb (map (rank all) (d :: s)) =
          (c <=? d)%Z && sortedb (d :: s))%bool.
  rewrite IH by assumption. f_equal. unfold rank.
  pose proof (smaller_le all c d). pose proof (smaller_lt all d c (inside d (in_eq _ _))).
  destruct (Z.leb_spec c d); [apply Z.leb_le | apply Z.leb_gt]; lia.
Qed.

Lemma rank_bad all s : incl s all -> bad (map (rank all) s) = bad s.
Proof.
  induction s as [|c s IH]; [easy|]. intros inside. pose proof (rank_sortedb _ _ inside) as alike.
  cbn [map] in *. rewrite !bad_cons, alike, IH; [reflexivity | now apply incl_cons_inv in inside].
Qed.

Lemma ranked_badly_placed b : badly_placed (ranked b) = badly_placed b.
Proof.
  unfold badly_placed, ranked. rewrite map_map. f_equal. apply map_ext_in. intros s inside.
  apply rank_bad. intros c member. apply nodup_In, in_concat. eauto.
Qed.

Lemma ground_range b : (0 <= ground_of b <= Z.of_nat (length (concat b)))%Z.
Proof.
  split; [apply Nat2Z.is_nonneg|].
  apply inj_le, NoDup_incl_length; [apply NoDup_nodup | intros c; apply nodup_In].
Qed.
