(* "The constants" of encodings/time.md, and the tests that they must pass. *)
From Coq Require Import List ZArith Lia Bool.
From Cpmp Require Import Timed.
From Cpmp.Time Require Import Landing Merging.
Import ListNotations.
Local Open Scope N_scope.

Record constants := {
  k_merging : bool;
  k_turn : N;
  k_travel : N;
  k_lead : N;
  k_cap : N;
  k_home : N;
  k_repeat : N;
  k_per_move : N;
}.

Definition setting_of (c : crane) (height width : nat) (k : constants) : setting := {|
  machine := if k_merging k then without_repicks c else c;
  tiers := height;
  stacks := width;
  travel := k_travel k;
  distance a b := if (a =? b)%nat then k_home k else N.min (k_cap k) (loaded c a b);
  repeat_cost := k_repeat k;
|}.

Fixpoint within_sum (x : N) (row other : list N) : bool :=
  match row, other with
  | u :: row, v :: other => (u <=? x + v) && within_sum x row other
  | _, _ => true
  end.

(* For each a of `rows`, and all stacks b and d: whole a d <= first a b + second b d. *)
Definition triangle {A} (rows : list A) (all : list nat) (whole first : A -> nat -> N)
    (second : nat -> nat -> N) : bool :=
  let table := map (fun b => (b, map (second b) all)) all in
  forallb (fun a => let row := map (whole a) all in
                    forallb (fun '(b, other) => within_sum (first a b) row other) table) rows.

Lemma triangle_spec {A} rows all whole first second (a : A) b d :
  triangle rows all whole first second = true -> In a rows -> In b all -> In d all ->
  whole a d <= first a b + second b d.
Proof.
  unfold triangle. rewrite forallb_forall. intros each row%each B D. clear each.
  rewrite forallb_forall in row. specialize (row _ (in_map _ _ _ B)). cbv beta iota in row.
  clear B. induction all as [|e all IH]; [easy|].
  apply andb_prop in row as [?%N.leb_le ?]. destruct D as [<-|]; auto.
Qed.

Section Tests.
Variables (c : crane) (height width : nat) (k : constants).

Definition may_merge : bool :=
  let all := seq 0 width in
  triangle (None :: map Some all) all (empty c) (fun over b => empty c over b + k_turn k)
           (fun b => empty c (Some b)) &&
  triangle all all (loaded c) (fun a b => loaded c a b + k_turn k) (loaded c).

Definition suitable : bool :=
  let all := seq 0 width in
  let z := setting_of c height width k in
  forallb (fun h => k_turn k <=? pick c (S h) + drop c (S h)) (seq 0 height) &&
  (if k_merging k then may_merge else true) &&
  (k_per_move k <=? k_repeat k) &&
  forallb (fun b => (k_travel k <=? empty (machine z) None b + k_lead k) &&
                    forallb (fun a => k_travel k <=? empty (machine z) (Some a) b) all) all &&
  triangle all all (fun a d => distance z a d + k_repeat k)
    (fun a b => if (a =? b)%nat then k_repeat k else loaded c a b + k_turn k + k_travel k)
    (distance z).

Lemma suitable_spec : suitable = true ->
  let z := setting_of c height width k in
  suits z /\ (k_merging k = true -> merges c height width (k_turn k)) /\
  k_per_move k <= k_repeat k /\
  forall s, (s < width)%nat -> k_travel k <= empty (machine z) None s + k_lead k.
Proof.
  unfold suitable. rewrite !andb_true_iff, !forallb_forall, N.leb_le.
  intros [[[[turns merge] cheap] travels] detours].
  assert (forall n s, (s < n)%nat -> In s (seq 0 n)) as inside by (intros; apply in_seq; lia).
  split; [split | split; [|split; [assumption|]]].
  - intros a b A%inside [_ least]%inside%travels%andb_prop. rewrite forallb_forall in least.
    now apply N2Z.inj_le, N.leb_le, least.
  - intros a b apart%Nat.eqb_neq. cbn [setting_of distance machine]. rewrite apart.
    destruct (k_merging k); cbn [without_repicks loaded]; lia.
  - intros a b d h A%inside B%inside D%inside apart%Nat.eqb_neq turn%inside%turns%N.leb_le.
    pose proof (triangle_spec _ _ _ _ _ _ _ _ detours A B D) as detour. cbv beta in detour.
    rewrite apart in detour. generalize dependent (distance (setting_of c height width k)).
    intros. cbn [setting_of machine travel repeat_cost].
    destruct (k_merging k); cbn [without_repicks loaded pick drop]; lia.
  - intros on. rewrite on in merge. apply andb_prop in merge as [empties loads]. split.
    + now intros h ?%inside%turns%N.leb_le.
    + intros over b d somewhere B D. apply (triangle_spec _ _ _ _ _ over b d empties); auto.
      destruct over; [apply in_cons, in_map; auto | apply in_eq].
    + intros a b d A B D. apply (triangle_spec _ _ _ _ _ a b d loads); auto.
  - now intros s [?%N.leb_le _]%inside%travels%andb_prop.
Qed.

End Tests.
