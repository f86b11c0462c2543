(* "Worth" in encodings/shifts.md: at any prices, what a plan saves exceeds its time by at most the
   worth of the stacks. cpmpsat/checker/native/worth.hpp computes `worth`. *)
From Coq Require Import List ZArith Bool Lia.
From Cpmp Require Import Shift.Shifts Shift.OneBay.
Import ListNotations.
Open Scope Z_scope.

(* `rent l` is what a slot earns on a stack whose least priority is l. *)
Record prices := { rehandle : Z; price : Z -> Z; rent : Z -> Z }.

Definition fair (due : Z) (P : prices) : Prop :=
  0 <= rehandle P /\ (forall a b, a <= b -> rent P a <= rent P b) /\
  forall x l, price P x - rehandle P * Z.b2z (l <? Z.min x (due + 1)) <= rent P l.

(* All that are not due count as one priority, the next. *)
Definition least (due : Z) (s : stack) : Z := fold_right Z.min (due + 1) s.

Lemma buries_least due x s : buries due x s = (least due s <? Z.min x (due + 1)).
Proof. unfold buries, least. induction s as [|d s IH]; cbn; [|rewrite IH]; lia. Qed.

Definition free (H : nat) rows (b : bay) : Z :=
  total rows (fun s => Z.of_nat H - Z.of_nat (length s)) b.

Section Worth.
Variables (H : nat) (rows : list nat) (c : times) (reach : option nat -> nat -> Z) (due : Z).
Variables (P : prices) (step carry lowest : Z).
Hypothesis distinct : NoDup rows.
Hypothesis times_ok : nonnegative c.
Hypothesis reach_ok : forall over s, 0 <= reach over s.
Hypothesis prices_ok : fair due P.

(* `step` and `carry` are the least travel between two rows, empty and loaded. *)
Definition least_travel : Prop :=
  0 <= step /\ 0 <= carry /\
  forall s t, In s rows -> In t rows -> s <> t -> step <= reach (Some s) t /\ carry <= loaded c s t.
Hypothesis travel_ok : least_travel.

Fixpoint fill (room size : nat) (r : Z) : Z :=
  match room with O => 0 | S less => Z.max 0 (r - drop c size + fill less (S size) r) end.

Definition filled (s : stack) : Z := fill (H - length s) (length s) (rent P (least due s)).

Definition lifted (x : Z) (below : stack) : Z :=
  rehandle P * Z.b2z (buries due x below) - price P x - (step + pick c (length below) + carry).

Fixpoint worth (s : stack) : Z :=
  match s with
  | [] => filled s
  | x :: below =>
      if lowest <? Z.of_nat (length s) then Z.max (filled s) (lifted x below + worth below)
      else filled s
  end.

(* The worth of the stack that the crane is over, whose top it can take without a step. *)
Definition at_hand (s : stack) : Z :=
  match s with
  | [] => filled s
  | x :: below =>
      if lowest <? Z.of_nat (length s) then Z.max (filled s) (step + lifted x below + worth below)
      else filled s
  end.

Lemma fill_grows room : forall size r r', r <= r' -> 0 <= fill room size r <= fill room size r'.
Proof. induction room as [|less IH]; cbn; intros; [|specialize (IH (S size) r r')]; lia. Qed.

Lemma worth_between s : 0 <= filled s <= worth s /\ worth s <= at_hand s <= worth s + step.
Proof.
  assert (0 <= filled s) by (eapply fill_grows, Z.le_refl). destruct travel_ok as [? _].
  destruct s; cbn [worth at_hand]; [|destruct (lowest <? _)]; lia.
Qed.

Lemma picking x s : lowest < Z.of_nat (length (x :: s)) ->
  lifted x s + worth s <= worth (x :: s) /\ step + lifted x s + worth s <= at_hand (x :: s).
Proof. intros high%Z.ltb_lt. cbn [worth at_hand]. rewrite high. lia. Qed.

Lemma dropping x s : (length s < H)%nat ->
  price P x - rehandle P * Z.b2z (buries due x s) - drop c (length s) + at_hand (x :: s) <= worth s.
Proof.
  intros room. destruct prices_ok as (_ & rises & covers), times_ok as (_ & _ & _ & p & d).
  assert (price P x - rehandle P * Z.b2z (buries due x s) - drop c (length s) + filled (x :: s)
          <= filled s).
  { unfold filled. replace (H - length s)%nat with (S (H - S (length s))) by lia.
    cbn [fill length]. rewrite buries_least. specialize (covers x (least due s)).
    assert (lower : least due (x :: s) <= least due s) by (unfold least; cbn; lia).
    pose proof (fill_grows (H - S (length s)) (S (length s)) _ _ (rises _ _ lower)). lia. }
  pose proof (worth_between s). specialize (p (length s)). specialize (d (length s)).
  destruct travel_ok as (_ & ? & _). cbn [at_hand]. unfold lifted. destruct (lowest <? _); lia.
Qed.

Lemma no_lower b s t : fits H rows b -> can H rows b (s, t) ->
  Z.of_nat H - free H rows b < Z.of_nat (length (b s)) /\
  free H rows (after b (s, t)) = free H rows b.
Proof.
  intros low able. unfold free. rewrite (total_after H) by assumption.
  destruct able as (s_in & t_in & differ & held & room).
  assert (two := sum_two (fun r => Z.of_nat H - Z.of_nat (length (b r))) s t rows s_in t_in differ).
  lapply two; [|intros r inside%low; lia]. unfold total. clear two.
  destruct (b s); [congruence|]. cbn [tl length]. lia.
Qed.

Definition head_start (over : option nat) (b : bay) : Z :=
  match over with None => step | Some t => at_hand (b t) - worth (b t) end.

Lemma worth_by_moves plan : forall over b,
  fits H rows b -> lowest = Z.of_nat H - free H rows b -> (forall t, over = Some t -> In t rows) ->
  legal H rows b plan ->
  rehandle P * saved due rows b plan - cost c reach over b plan
  <= total rows worth b + head_start over b.
Proof.
  unfold saved. induction plan as [|[s t] rest IH]; cbn [legal cost ending];
    intros over b low room on.
  - intros _. assert (0 <= total rows worth b).
    { rewrite <- (sum_zero rows). apply sum_le. intros r _. pose proof (worth_between (b r)). lia. }
    destruct travel_ok as [? _], over as [t|]; cbn; [pose proof (worth_between (b t))|]; lia.
  - intros [able ok]. destruct (no_lower b s t low able) as [high same].
    specialize (IH (Some t) _ (fits_after _ _ _ _ low able)).
    rewrite same, !(total_after H rows _ b) in IH by assumption.
    destruct able as (s_in & t_in & differ & held & space).
    specialize (IH room ltac:(congruence) ok). unfold head_start in IH at 1.
    rewrite after_target in IH by assumption. rewrite <- room in high.
    destruct travel_ok as (_ & _ & travel). destruct (travel s t s_in t_in differ) as [_ far].
    assert (taken : step + lifted (hd 0 (b s)) (tl (b s)) + worth (tl (b s))
                    <= worth (b s) + head_start over b + reach over s).
    { pose proof (reach_ok over s). destruct (b s) as [|x below] eqn:E; [congruence|].
      pose proof (picking x below high). cbn [hd tl].
      destruct over as [u|]; cbn [head_start]; [|lia].
      destruct (Nat.eq_dec u s) as [->|other]; [rewrite E; lia|].
      pose proof (worth_between (b u)). pose proof (travel u s (on u eq_refl) s_in other). lia. }
    pose proof (dropping (hd 0 (b s)) (b t) space). cbn [handling fst snd]. unfold lifted in taken.
    destruct (b s) as [|x below]; [congruence|]. cbn [hd tl rehandles] in *. lia.
Qed.

Theorem worth_bounds plan over b :
  fits H rows b -> lowest = Z.of_nat H - free H rows b -> (forall t, over = Some t -> In t rows) ->
  legal H rows b plan ->
  rehandle P * saved due rows b plan - (total rows worth b + step) <= cost c reach over b plan.
Proof.
  intros low room on ok. pose proof (worth_by_moves plan over b low room on ok) as bound.
  destruct over as [t|]; cbn [head_start] in bound; [pose proof (worth_between (b t))|]; lia.
Qed.

End Worth.
