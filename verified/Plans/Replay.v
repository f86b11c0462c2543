(* A plan is checked by playing it, with the statement's own `step`. *)
From Coq Require Import String List Uint63.
From Cpmp Require Import Statement Base.Good Base.Verdict.
Import ListNotations.

(* `number` is that of the first move, for the message. *)
Fixpoint replay (height : nat) (b : bay) (plan : list move) (number : int) : verdict :=
  match plan with
  | [] => if forallb sortedb b then Accepted else Rejected "the plan leaves the bay unsorted" []
  | m :: rest =>
      match step height b m with
      | Some next => replay height next rest (number + 1)
      | None => Rejected "move # of the plan is not legal" [number]
      end
  end.

Theorem replay_sorts height plan : forall b number,
  replay height b plan number = Accepted -> sorts height b plan.
Proof.
  induction plan as [|m rest IH]; simpl; intros b number.
  - destruct (forallb sortedb b) eqn:all; [intros _ | discriminate].
    apply Forall_forall. intros s inside. apply sortedb_Sorted. revert s inside.
    now apply forallb_forall.
  - destruct (step height b m); [eauto | discriminate].
Qed.
