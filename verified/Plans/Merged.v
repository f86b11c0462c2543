(* encodings/deadlines.md: a plan clears a bay exactly when it sorts the merged bay. *)
From Coq Require Import List ZArith Lia Sorted.
From Cpmp Require Import Statement Cleared Base.Bays.
Import ListNotations.
Local Open Scope Z_scope.

(* The smallest priority above the deadline. Where there is none, it replaces nothing. *)
Definition first_later (due : Z) (b : bay) : Z :=
  match filter (Z.ltb due) (concat b) with
  | [] => due + 1
  | c :: others => fold_right Z.min c others
  end.

Definition merge (due later c : Z) : Z := if c <=? due then c else later.

Definition merged (due : Z) (b : bay) : bay := map (map (merge due (first_later due b))) b.

Lemma first_later_above due b : due < first_later due b.
Proof.
  unfold first_later.
  assert (Forall (Z.lt due) (filter (Z.ltb due) (concat b))) as above.
  { apply Forall_forall. now intros c [_ ?%Z.ltb_lt]%filter_In. }
  destruct above as [|c others first above]; [lia|]. induction above; simpl; lia.
Qed.

Section Deadline.
Variables (due later : Z).
Hypothesis after : due < later.

Lemma merge_le above c : merge due later above <= merge due later c <-> (c <= due -> c >= above).
Proof. unfold merge. destruct (Z.leb_spec above due), (Z.leb_spec c due); lia. Qed.

(* "Cleared is sorted", for one stack. *)
Lemma merged_stack (s : stack) :
  StronglySorted Z.le (map (merge due later) s) <->
  forall above c below, s = above ++ c :: below -> c <= due -> Forall (Z.ge c) above.
Proof.
  induction s as [|top s IH]; cbn [map].
  - split; [now intros _ [|] | constructor].
  - split.
    + intros [ordered low]%StronglySorted_inv [|? above] c below [= <- ->] early; constructor.
      * rewrite Forall_map, Forall_forall in low. apply merge_le; auto using in_elt.
      * now apply (proj1 IH ordered _ _ below).
    + intros free. constructor.
      * apply IH. intros above c below -> early.
        exact (Forall_inv_tail (free (top :: above) c below eq_refl early)).
      * apply Forall_map, Forall_forall. intros c (above & below & ->)%in_split. apply merge_le.
        intros early. exact (Forall_inv (free (top :: above) c below eq_refl early)).
Qed.

Lemma cleared_is_sorted b : sorted (map (map (merge due later)) b) <-> cleared due b.
Proof.
  unfold sorted, cleared. rewrite Forall_map, Forall_forall. split.
  - intros all above c below ordered%all. apply (Sorted_StronglySorted Z.le_trans) in ordered.
    now apply (proj1 (merged_stack _) ordered _ _ below).
  - intros free s inside. apply StronglySorted_Sorted, merged_stack. intros above c below ->.
    eauto.
Qed.

(* "The same moves are legal." *)
Lemma merge_sorts height plan : forall b,
  sorts height (map (map (merge due later)) b) plan <-> clears height due b plan.
Proof.
  induction plan as [|m plan IH]; intros b; cbn [sorts clears]; [apply cleared_is_sorted|].
  rewrite step_map. destruct (step height b m) as [next|]; cbn [option_map];
    split; intros (? & [= <-] & rest%IH); eauto.
Qed.

End Deadline.

Theorem merged_sorts height due b plan :
  sorts height (merged due b) plan <-> clears height due b plan.
Proof. apply merge_sorts, first_later_above. Qed.

Corollary merged_holds height due b c :
  holds height (merged due b) c -> holds_through height due b c.
Proof. destruct c; cbn [holds holds_through]; now setoid_rewrite merged_sorts. Qed.
