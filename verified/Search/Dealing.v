(* Count 1 of "Repeats" in encodings/search.md: dealing containers onto levels, with some
   skipped. *)
From Coq Require Import List ZArith Lia.
From Cpmp Require Import Search.Sums.
Import ListNotations.
Local Open Scope Z_scope.

(* The second levels are at least as high as the first, one for one. *)
Definition lower (levels levels' : list Z) : Prop :=
  forall g, at_least g levels <= at_least g levels'.

(* A container goes onto a level that takes it, which falls to its rank. That the other levels may
   be lowered or dropped as well is of no use to a dealer, and spares permutations. *)
Inductive dealable : list Z -> list Z -> Z -> Prop :=
  | dealable_none levels skips : 0 <= skips -> dealable levels [] skips
  | dealable_skip levels c rest skips :
      dealable levels rest (skips - 1) -> dealable levels (c :: rest) skips
  | dealable_onto levels top others c rest skips :
      lower (top :: others) levels -> c <= top -> dealable (c :: others) rest skips ->
      dealable levels (c :: rest) skips.

Lemma lower_refl levels : lower levels levels.
Proof. now intros g. Qed.

Lemma lower_trans first second third :
  lower first second -> lower second third -> lower first third.
Proof. intros low high g. now transitivity (at_least g second). Qed.

Lemma dealable_skips levels ranks skips : dealable levels ranks skips -> 0 <= skips.
Proof. induction 1; lia. Qed.

Lemma dealable_more levels ranks skips : dealable levels ranks skips ->
  forall levels' skips', lower levels levels' -> skips <= skips' -> dealable levels' ranks skips'.
Proof.
  induction 1 as [| ? ? ? ? _ IH | ? top others ? ? ? ? ? _ IH]; intros.
  - constructor. lia.
  - apply dealable_skip, IH; [assumption | lia].
  - apply (dealable_onto _ top others); eauto using lower_trans, lower_refl.
Qed.

Lemma dealable_all levels ranks : forall skips,
  Z.of_nat (length ranks) <= skips -> dealable levels ranks skips.
Proof.
  induction ranks as [|c rest IH]; intros skips enough; constructor; [|apply IH]; simpl in *; lia.
Qed.

(* Digging deeper only adds leaving containers. *)
Lemma dealable_prefix first second : forall levels skips,
  dealable levels (first ++ second) skips -> dealable levels first skips.
Proof.
  induction first as [|c first IH]; intros levels skips deal.
  - constructor. eapply dealable_skips, deal.
  - inversion deal; subst; eauto using dealable.
Qed.
