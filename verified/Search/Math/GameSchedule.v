(* If a position can be won, it has a schedule. The win is followed backwards, a move at a time. *)
From Coq Require Import List ZArith Lia Permutation.
From Cpmp.Search.Math Require Import Sums Game Supply Dealing Schedules.
Import ListNotations.
Local Open Scope Z_scope.

Definition levels_of (rs : list receiver) : list Z :=
  flat_map (fun r => if 0 <? snd r then [fst r] else []) rs.

Definition scheduled (p : position) (budget : Z) : Prop :=
  has_schedule (opens p) (excess p) (levels_of (receivers p)) (total snd (receivers p)) budget.

Lemma leavers_under c o : leavers (under c o) = leavers o + 1.
Proof. unfold leavers. cbn [under leaving length]. lia. Qed.

(* A parked container is one more repeat of its stack. *)
Lemma in_order_park c o before after : forall levels free budget,
  in_order (before ++ o :: after) levels free (budget - 1) ->
  in_order (before ++ under c o :: after) levels free budget.
Proof.
  induction before as [|p before IH]; simpl;
    intros levels free budget (again & [deal space] & later).
  - exists (again + 1). unfold repeats. rewrite leavers_under. repeat split.
    + apply dealable_skip, (dealable_more _ _ _ deal); [apply lower_refl | lia].
    + lia.
    + apply (prefix_totals _ _ _ _ _ _ _ later); [apply lower_refl | lia..].
  - exists again. repeat split; auto.
    apply IH, (prefix_totals _ _ _ _ _ _ _ later); [apply lower_refl | lia..].
Qed.

(* A delivered container is dealt onto its receiver, which was higher and had one more slot. *)
Lemma in_order_deliver c top o before after : c <= top -> forall others levels levels' free budget,
  lower levels (c :: others) -> lower (top :: others) levels' ->
  in_order (before ++ o :: after) levels (free - 1) budget ->
  in_order (before ++ under c o :: after) levels' free budget.
Proof.
  intros takes. induction before as [|p before IH]; simpl;
    intros others levels levels' free budget low high (again & [deal space] & later); exists again;
    assert (lower levels levels')
      by (intros g; specialize (low g); specialize (high g); simpl in *; by_reach).
  - unfold repeats. rewrite leavers_under. repeat split.
    + now apply (dealable_onto _ top others), (dealable_more _ _ _ deal).
    + lia.
    + apply (prefix_totals _ _ _ _ _ _ _ later); [now apply (lower_joined o) | lia..].
  - repeat split; [now apply (dealable_more _ _ _ deal) | lia |].
    apply (IH (joined p others) (joined p levels)).
    1, 2: intros g; specialize (low g); specialize (high g); unfold joined; destruct (0 <? room p);
      simpl in *; lia.
    apply (prefix_totals _ _ _ _ _ _ _ later); [apply lower_refl | lia..].
Qed.

Lemma has_schedule_under c o others short levels free budget short' levels' free' budget' :
  has_schedule (o :: others) short levels free budget -> (forall g, short' g <= short g) ->
  (forall before last after digs,
     in_order (before ++ last :: after) levels free (budget - digs) ->
     in_order (before ++ under c last :: after) levels' free' (budget' - digs)) ->
  has_schedule (under c o :: others) short' levels' free' budget'.
Proof.
  intros (choices & (before & d & last & after & -> & all)%find_choice & valid) less ordered.
  destruct valid as ([first digs]%Forall_middle & enough & order).
  exists (before ++ Choice (under c o) d (under c last) :: after). repeat split.
  - now apply (put_choice (Choice _ _ _)).
  - apply Forall_middle. split; [now apply dug_under | assumption].
  - intros g. specialize (less g). specialize (enough g). rewrite total_middle in *.
    unfold relief, surplus in *. simpl in *. lia.
  - rewrite total_middle, map_app in *. now apply ordered.
Qed.

Lemma has_schedule_dig o once others short levels free budget :
  dig o = Some once ->
  has_schedule (once :: others) (relieved short o once) levels free (budget - 1) ->
  has_schedule (o :: others) short levels free budget.
Proof.
  intros first (choices & (before & d & last & after & -> & all)%find_choice & valid).
  destruct valid as ([deeper digs]%Forall_middle & enough & order).
  exists (before ++ Choice o (d + 1) last :: after). repeat split.
  - now apply (put_choice (Choice _ _ _)).
  - apply Forall_middle. split; [now apply dug_more with once | assumption].
  - intros g. specialize (enough g). rewrite total_middle in *. unfold relieved, relief in *.
    simpl in *. lia.
  - rewrite total_middle, map_app in *.
    apply (prefix_totals _ _ _ _ _ _ _ order); [apply lower_refl | simpl; lia..].
Qed.

Lemma has_schedule_close o others short levels free budget :
  leaving o = [] -> 0 <= free ->
  has_schedule others short (joined o levels) (free + room o) budget ->
  has_schedule (o :: others) short levels free budget.
Proof.
  intros none space (choices & all & digs & enough & order). exists (Choice o 0 o :: choices).
  repeat split.
  - now constructor.
  - repeat constructor. assumption.
  - intros g. specialize (enough g). simpl. unfold relief at 1. simpl. lia.
  - exists 0. unfold repeats, leavers. simpl. rewrite none.
    repeat split; [now constructor | simpl; lia |].
    apply (prefix_totals _ _ _ _ _ _ _ order); [apply lower_refl | simpl; lia..].
Qed.

Lemma levels_cons g top free rs :
  at_least g (levels_of ((top, free) :: rs)) =
  (if 1 <=? free then reach g top 1 else 0) + at_least g (levels_of rs).
Proof. simpl. destruct (Z.ltb_spec 0 free), (Z.leb_spec 1 free); simpl; lia. Qed.

Lemma scheduled_move p cost next budget :
  game_move p cost next -> position_ok p -> scheduled next (budget - cost) -> scheduled p budget.
Proof.
  unfold scheduled, excess.
  intros [l m next' deeper O R B | l m deeper O R B | c rest l m deeper O R B
         | c rest l m deeper top free O R B takes space |
            c top free O R B takes space] [_ rooms] later;
    cbn [opens receivers buffer total fst snd at_least] in *.
  - eapply has_schedule_dig; [reflexivity|].
    apply (monotonicity _ _ _ _ _ _ _ _ _ later); [|apply lower_refl | lia..].
    intros g. unfold relieved. simpl. lia.
  - apply has_schedule_close; [reflexivity | now apply total_nonneg |].
    apply (monotonicity _ _ _ _ _ _ _ _ _ later); [| |simpl; lia..]; intros g.
    + unfold surplus. simpl. lia.
    + unfold joined. simpl. now destruct (0 <? m).
  - apply (has_schedule_under c _ _ _ _ _ _ _ _ _ _ later).
    + intros g. unfold surplus. simpl. lia.
    + intros before last after digs order.
      apply in_order_park, (prefix_totals _ _ _ _ _ _ _ order); [apply lower_refl | lia..].
  - apply (has_schedule_under c _ _ _ _ _ _ _ _ _ _ later).
    + intros g. unfold surplus. simpl. by_reach.
    + intros before last after digs order.
      apply (in_order_deliver c top _ _ _ takes (levels_of R) (levels_of ((c, free - 1) :: R))).
      1, 2: intros g; rewrite levels_cons; cbn [at_least]; by_reach.
      apply (prefix_totals _ _ _ _ _ _ _ order); [apply lower_refl | lia..].
  - apply (monotonicity _ _ _ _ _ _ _ _ _ later); [| |lia..]; intros g; rewrite ?levels_cons;
      by_reach.
Qed.

Lemma scheduled_same p q budget : same p q -> scheduled q budget -> scheduled p budget.
Proof.
  intros alike later. pose proof alike as (stacks & rs & _).
  apply (has_schedule_permuted _ _ _ _ _ _ (Permutation_sym stacks)).
  apply (monotonicity _ _ _ _ _ _ _ _ _ later).
  - intros g. now rewrite (excess_same _ _ g alike).
  - intros g. unfold levels_of. now rewrite rs.
  - reflexivity.
  - now rewrite rs.
Qed.

Theorem winnable_scheduled p budget : position_ok p -> winnable p budget -> scheduled p budget.
Proof.
  intros ok win. induction win as [R budget | p arranged cost next budget alike move _ IH].
  - exists []. repeat split; [constructor.. | | simpl; lia]. intros g. unfold excess. simpl.
    apply Z.opp_nonpos_nonneg, total_nonneg. destruct ok as [_ rooms]. revert rooms.
    apply Forall_impl. intros. by_reach.
  - apply (same_ok _ _ alike) in ok.
    apply (scheduled_same _ _ _ alike), (scheduled_move _ _ _ _ move ok).
    apply IH, (move_ok _ _ _ move ok).
Qed.
