(* "The search" in encodings/shifts.md: the table of a search that has ended shows a floor.
   cpmpsat/checker/native/floors.hpp builds such a table, for all numbers saved at once. *)
From Coq Require Import List ZArith Bool Lia.
From Cpmp Require Import Shift.Shifts Shift.OneBay Shift.Worth.
Import ListNotations.
Open Scope Z_scope.

Section Search.
Variables (H : nat) (rows : list nat) (c : times) (reach : option nat -> nat -> Z) (due : Z).
Hypothesis distinct : NoDup rows.
Hypothesis times_ok : nonnegative c.
Hypothesis reach_ok : forall over s, 0 <= reach over s.

Notation count := (total rows (rehandles due)).

(* The search does not tell apart the containers that are not due. *)
Definition merged : stack -> stack := map (fun x => Z.min x (due + 1)).
Definition alike (a b : bay) : Prop := forall r, In r rows -> merged (a r) = merged (b r).

Lemma least_merged s : least due (merged s) = least due s.
Proof.
  unfold least, merged. induction s as [|x s IH]; cbn; [|rewrite IH]; try lia.
  assert (fold_right Z.min (due + 1) s <= due + 1) by (clear; induction s; cbn; lia). lia.
Qed.

Lemma rehandles_merged s : rehandles due (merged s) = rehandles due s.
Proof.
  induction s as [|x s IH]; [reflexivity|].
  change (merged (x :: s)) with (Z.min x (due + 1) :: merged s).
  cbn [rehandles]. rewrite IH, !buries_least, least_merged. do 3 f_equal. lia.
Qed.

Lemma alike_count a b : alike a b -> count a = count b.
Proof.
  intros like. apply sum_ext. intros r inside.
  now rewrite <- rehandles_merged, like, rehandles_merged.
Qed.

Lemma alike_length a b r : alike a b -> In r rows -> length (a r) = length (b r).
Proof.
  intros like inside%like. apply (f_equal (@length Z)) in inside. unfold merged in inside.
  now rewrite !map_length in inside.
Qed.

Lemma alike_move a b m : alike a b -> can H rows a m ->
  can H rows b m /\ handling c a m = handling c b m /\ alike (after a m) (after b m).
Proof.
  destruct m as [s t]. intros like (s_in & t_in & differ & held & room).
  pose proof (alike_length a b s like s_in) as ls. pose proof (alike_length a b t like t_in) as lt.
  pose proof (like s s_in) as tops. unfold alike, after, can, handling; cbn [fst snd].
  destruct (a s) as [|x u] eqn:A, (b s) as [|x' v] eqn:B; try easy. injection tops as top rest.
  injection ls as ls. cbn [tl hd]. repeat split; try easy; try congruence.
  intros r inside. destruct (Nat.eqb_spec r s) as [->|_]; [now rewrite A, B|].
  destruct (r =? t)%nat; [cbn; f_equal|]; try assumption; now apply like.
Qed.

Lemma alike_plans plan : forall over a b, alike a b -> legal H rows a plan ->
  legal H rows b plan /\ cost c reach over a plan = cost c reach over b plan /\
  count (ending a plan) = count (ending b plan).
Proof.
  induction plan as [|m rest IH]; cbn [legal cost ending]; intros over a b like.
  - auto using alike_count.
  - intros [able ok]. destruct (alike_move a b m like able) as (? & -> & next).
    destruct (IH (Some (snd m)) _ _ next ok) as (? & -> & ?). auto.
Qed.

(* The floor `floor` for getting down to `goal` rehandles. An entry of the table is a bay, the row
   that the crane is over, and the least time at which the search got there. *)
Variables (goal floor : Z) (table : list (bay * option nat * Z)).

Definition cut_off (b : bay) (time : Z) : Prop :=
  floor <= time \/
  exists P step carry, fair due P /\ least_travel rows c reach step carry /\
    floor <= time + rehandle P * (count b - goal)
             - (total rows (worth H c due P step carry (Z.of_nat H - free H rows b)) b + step).

Definition listed (b : bay) (over : option nat) (time : Z) : Prop :=
  exists b' time', In (b', over, time') table /\ alike b b' /\ time' <= time.

Definition closed : Prop :=
  forall b over time, In (b, over, time) table ->
  cut_off b time \/
  goal < count b /\
  forall m, can H rows b m ->
    let later := time + reach over (fst m) + handling c b m in
    cut_off (after b m) later \/ listed (after b m) (Some (snd m)) later.

Lemma cut_off_sound b over time plan :
  cut_off b time -> fits H rows b -> (forall t, over = Some t -> In t rows) ->
  legal H rows b plan -> count (ending b plan) <= goal -> floor <= time + cost c reach over b plan.
Proof.
  intros [late|(P & step & carry & ok & travel & high)] low on able reached.
  - pose proof (cost_nonnegative c reach times_ok reach_ok plan over b). lia.
  - pose proof (worth_bounds H rows c reach due P step carry _ distinct times_ok reach_ok ok travel
                  plan over b low eq_refl on able) as bound.
    unfold saved in bound. destruct ok as [? _]. nia.
Qed.

Theorem search_sound : closed -> forall plan b over time,
  listed b over time -> fits H rows b -> (forall t, over = Some t -> In t rows) ->
  legal H rows b plan -> count (ending b plan) <= goal -> floor <= time + cost c reach over b plan.
Proof.
  intros ended plan. induction plan as [|m rest IH];
    intros a over time (b & early & entry & like & sooner) low on able;
    destruct (alike_plans _ over a b like able) as (ok & -> & ->); intros reached;
    assert (fit : fits H rows b) by (intros r ?; rewrite <- (alike_length a b); auto);
    (destruct (ended _ _ _ entry) as [cut|[short onward]];
     [pose proof (cut_off_sound b over early _ cut fit on ok reached); lia|]).
  - cbn [ending] in reached. lia.
  - destruct ok as [possible ok]. cbn [cost ending] in *.
    assert (fit' := fits_after _ _ _ _ fit possible).
    assert (on' : forall t, Some (snd m) = Some t -> In t rows).
    { intros t [= <-]. destruct m. apply possible. }
    destruct (onward m possible) as [cut|again].
    + pose proof (cut_off_sound _ _ _ _ cut fit' on' ok reached). lia.
    + pose proof (IH _ _ _ again fit' on' ok reached). lia.
Qed.

End Search.
