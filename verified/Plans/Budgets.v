(* How certificates for several bays and deadlines add up to the answer for a budget.
   These are the arguments of "Budgets" in encodings/deadlines.md. Nothing here is extracted. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp Require Import Statement Cleared Timed Base.Bays.
Import ListNotations.

(* Every container of the bay that `early` asks for is one that `late` asks for. *)
Definition asks_less (early late : Z) (b : bay) : Prop :=
  forall c, In c (concat b) -> (c <= early)%Z -> (c <= late)%Z.

Lemma plan_serves height early late plan : forall b,
  asks_less early late b -> clears height late b plan -> clears height early b plan.
Proof.
  induction plan as [|m rest IH]; intros b less; cbn [clears].
  - intros done above c below inside due. apply (done above c below inside), less, due.
    apply in_concat. exists (above ++ c :: below). auto with datatypes.
  - intros (next & moved & valid). exists next. split; [exact moved|]. apply IH, valid.
    intros c inside. apply less. exact (Permutation_in _ (step_containers _ _ _ _ moved) inside).
Qed.

Definition needs (height : nat) (due : Z) (b : bay) (lower : nat) : Prop :=
  forall plan, clears height due b plan -> lower <= length plan.

Lemma bound_serves height early late b lower :
  asks_less early late b -> needs height early b lower -> needs height late b lower.
Proof. intros less bound plan valid. eauto using plan_serves. Qed.

Lemma no_plan_serves height early late b :
  asks_less early late b ->
  (forall plan, ~ clears height early b plan) -> forall plan, ~ clears height late b plan.
Proof. intros less none plan valid. apply (none plan). eauto using plan_serves. Qed.

(* A yard is a list of bays, each with its height, and has a plan for each. *)
Lemma bounds_add_up due (yard : list (nat * bay)) lowers :
  Forall2 (fun '(height, b) => needs height due b) yard lowers -> forall plans,
  Forall2 (fun '(height, b) => clears height due b) yard plans ->
  list_sum lowers <= list_sum (map (@length move) plans).
Proof.
  induction 1 as [|[height b] lower yard lowers bound _ IH]; intros plans valid;
    inversion valid as [|? plan ? others first rest]; subst; simpl; [lia|].
  specialize (bound _ first). specialize (IH _ rest). lia.
Qed.

(* A plan takes the same time for any deadline, so a bound on time serves in the same way. *)
Lemma time_serves c height early late b lower : asks_less early late b ->
  (forall plan, serves height (Some early) b plan -> (lower <= time c height None b plan)%N) ->
  forall plan, serves height (Some late) b plan -> (lower <= time c height None b plan)%N.
Proof. cbn [serves]. eauto using plan_serves. Qed.
