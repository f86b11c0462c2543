(* Count 1 of "Repeats" in encodings/search.md: dealing containers onto levels, with some
   skipped. *)
From Coq Require Import List ZArith Lia.
From Cpmp.Search.Math Require Import Sums.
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

(* Containers above every level are skipped. *)
Lemma unfit_skipped g levels ranks skips :
  dealable levels ranks skips -> at_least g levels = 0 -> at_least g ranks <= skips.
Proof.
  induction 1 as [| |? top others ? ? ? low]; cbn [at_least] in *; [lia | by_reach |].
  specialize (low g). pose proof (at_least_range g others). simpl in low. by_reach.
Qed.

Lemma nowhere_skipped ranks skips : dealable [] ranks skips -> Z.of_nat (length ranks) <= skips.
Proof.
  remember [] as levels.
  induction 1 as [| |? top others ? ? ? low]; subst; cbn [length]; try (intuition; lia).
  specialize (low top). pose proof (at_least_range top others). simpl in low. by_reach.
Qed.

(* How many levels are g or more, after c has gone to the lowest level that takes it. *)
Definition after_lowest (c : Z) (levels : list Z) (g : Z) : Z :=
  if g <=? c then at_least g levels else Z.min (at_least g levels) (at_least c levels - 1).

(* Lemma 2 (dealing): a container may as well go to the lowest level that takes it. The levels left
   are then at least as high, one for one, as after any other choice. *)
Lemma lemma_2_dealing c levels chosen rest g :
  lower (chosen :: rest) levels -> c <= chosen -> at_least g (c :: rest) <= after_lowest c levels g.
Proof.
  intros low takes. pose proof (low c). specialize (low g). pose proof (at_least_falls c g rest).
  unfold after_lowest. cbn [at_least] in *. by_reach.
Qed.
