(* "Visits" and "Contested ground" in encodings/shifts.md: a list is a plan for each bay, however
   often it returns there, and it falls under one case of each split. *)
From Coq Require Import List ZArith Bool Lia.
From Cpmp Require Import Shift.Shifts Shift.OneBay Shift.Gantry.
Import ListNotations.
Open Scope Z_scope.

Lemma same_place_spec p q : reflect (p = q) (same_place p q).
Proof.
  destruct p as [a b], q as [a' b']. unfold same_place; cbn.
  destruct (Z.eqb_spec a a'), (Z.eqb_spec b b'); constructor; congruence.
Qed.

Fixpoint own (p : place) (l : list (place * move)) : list move :=
  match l with
  | [] => []
  | (q, m) :: rest => if same_place p q then m :: own p rest else own p rest
  end.

Lemma own_in p m l : In m (own p l) <-> In (p, m) l.
Proof.
  induction l as [|[q n] l IH]; cbn; [tauto|].
  destruct (same_place_spec p q); cbn; rewrite IH; intuition congruence.
Qed.

Lemma own_plan T p l : forall y, possible T y l ->
  legal (height T p) (open_rows T p) (y p) (own p l) /\ final y l p = ending (y p) (own p l).
Proof.
  induction l as [|[q m] l IH]; cbn; intros y; [auto|]. intros (_ & able & [ok ->]%IH).
  unfold moved in *. destruct (same_place_spec p q); subst; cbn; auto.
Qed.

Section Visits.
Variables (T : terminal) (between : place -> nat -> nat -> Z) (change : Z).
Hypothesis distinct : NoDup (bays T).

(* Between two moves in a bay the crane either stays, or comes back from another bay. *)
Definition cheaper_way : Prop :=
  forall p t s, 0 <= between p t s <= empty (times_at T p) t s /\
    forall q, In p (bays T) -> In q (bays T) -> q <> p ->
    between p t s <= stop T + start (times_at T p) s.

Definition change_counts : Prop :=
  change <= change_block T \/ forall p q, In p (bays T) -> In q (bays T) -> fst p = fst q.

Hypothesis between_ok : cheaper_way.
Hypothesis change_ok : change_counts.

(* With `extra` for the first move of all in the bay. *)
Definition reach_in (extra : Z) (p : place) (over : option nat) (s : nat) : Z :=
  match over with None => extra + start (times_at T p) s | Some t => between p t s end.

Lemma first_stop p b plan : plan <> [] ->
  cost (times_at T p) (reach_in (stop T) p) None b plan =
  stop T + cost (times_at T p) (reach_in 0 p) None b plan.
Proof.
  assert (rest : forall plan t b, cost (times_at T p) (reach_in (stop T) p) (Some t) b plan =
                                  cost (times_at T p) (reach_in 0 p) (Some t) b plan).
  { clear. induction plan as [|m plan IH]; intros; cbn [cost]; now rewrite ?IH. }
  destruct plan; [congruence|]. intros _. cbn [cost]. rewrite rest. cbn [reach_in]. lia.
Qed.

Notation d := (hop (per_bay T) change).

Lemma hop_way p q : In p (bays T) -> In q (bays T) -> d p q <= way T p q.
Proof.
  intros ip iq. unfold hop, way. destruct (Z.eqb_spec (fst p) (fst q)) as [|differ]; [lia|].
  destruct change_ok as [|one]; [assumption | destruct differ; auto].
Qed.

Lemma by_visits l : forall y last (over : place -> option nat),
  match last with
  | None => forall p, over p = None
  | Some (q, t) => In q (bays T) /\ over q = Some t
  end ->
  possible T y l ->
  sum (fun p => cost (times_at T p) (reach_in (stop T) p) (over p) (y p) (own p l)) (bays T)
  + match last with None => path d (map fst l) | Some (q, _) => from d q (map fst l) end
  <= duration T last y l.
Proof.
  induction l as [|[p m] l IH]; intros y last over known.
  { intros _. cbn. rewrite sum_zero. destruct last as [[]|]; lia. }
  intros (inside & _ & ok).
  set (over' := fun q => if same_place q p then Some (snd m) else over q).
  assert (self : same_place p p = true) by now destruct (same_place_spec p p).
  specialize (IH (moved y p m) (Some (p, snd m)) over').
  lapply IH; [clear IH; intros IH | unfold over'; now rewrite self]. specialize (IH ok).
  match type of IH with sum ?g _ + _ <= _ => rewrite (sum_one _ g p) end; try assumption.
  2:{ intros q other. unfold over', moved. cbn [own]. now destruct (same_place_spec q p). }
  cbn [own duration map path from fst]. rewrite self. cbn [cost].
  replace (over' p) with (Some (snd m)) by (unfold over'; now rewrite self).
  replace (moved y p m p) with (after (y p) m) by (unfold moved; now rewrite self).
  destruct last as [[q t]|]; cbn [approach]; [|rewrite known; cbn [reach_in]; lia].
  destruct known as [was known]. pose proof (hop_way q p was inside) as near.
  destruct (same_place_spec q p) as [->|other].
  - rewrite known. destruct (between_ok p t (fst m)) as [? _]. unfold way in near.
    rewrite Z.eqb_refl, Z.sub_diag in near. cbn [reach_in Z.abs] in *. lia.
  - destruct (over p) as [u|]; cbn [reach_in]; [|lia].
    pose proof (proj2 (between_ok p u (fst m)) q inside was other). lia.
Qed.

End Visits.

(* In its first case bay p leaves the row alone, and in its second bay q does. *)
Inductive split := Whole | Split (row : nat) (p q : place) (first second : split).
Definition case := list (place * nat).

Fixpoint cases (s : split) : list case :=
  match s with
  | Whole => [[]]
  | Split row p q a b => map (cons (p, row)) (cases a) ++ map (cons (q, row)) (cases b)
  end.

Fixpoint contested (T : terminal) (s : split) : Prop :=
  match s with
  | Whole => True
  | Split _ p q a b => overlap T p q /\ contested T a /\ contested T b
  end.

(* One case of each split. *)
Fixpoint combined (splits : list split) : list case :=
  match splits with
  | [] => [[]]
  | s :: rest => flat_map (fun one => map (app one) (combined rest)) (cases s)
  end.

Definition under (l : list (place * move)) (k : case) : Prop :=
  forall p row, In (p, row) k -> ~ takes l p row.

Lemma takes_dec l p row : takes l p row \/ ~ takes l p row.
Proof.
  destruct (in_dec Nat.eq_dec row (map snd (own p l))) as [inside|outside].
  - left. apply in_map_iff in inside as ([s t] & <- & inside%own_in). now exists s.
  - right. intros [s inside%own_in]. apply outside. exact (in_map snd _ _ inside).
Qed.

Lemma one_case T l s : peaceful T l -> contested T s -> exists k, In k (cases s) /\ under l k.
Proof.
  intros peace. induction s as [|row p q a IHa b IHb]; cbn [cases contested].
  { exists []. split; [now left | easy]. }
  intros (shared & (ka & ? & ua)%IHa & (kb & ? & ub)%IHb).
  destruct (takes_dec l p row) as [taken|left_alone].
  - exists ((q, row) :: kb). split; [auto using in_or_app, in_map|].
    intros ? ? [[= <- <-]|]; [exact (peace p q row shared taken) | auto].
  - exists ((p, row) :: ka). split; [auto using in_or_app, in_map|].
    intros ? ? [[= <- <-]|]; auto.
Qed.

Lemma some_case T l splits :
  peaceful T l -> Forall (contested T) splits -> exists k, In k (combined splits) /\ under l k.
Proof.
  intros peace. induction 1 as [|s rest valid _ (others & ? & ?)].
  { exists []. split; [now left | easy]. }
  destruct (one_case T l s peace valid) as (k & ? & ?). exists (k ++ others). split.
  - apply in_flat_map. eauto using in_map.
  - intros p row [|]%in_app_or; auto.
Qed.
