(* "The base" and "The quick bound" of encodings/time.md, in primitive integers. *)
From Coq Require Import List ZArith Lia Bool Permutation.
From Cpmp Require Import Statement Timed Base.Bays Base.Ints.
From Cpmp.Search.Math Require Import Sums LeastHeight.
From Cpmp.Search.Program Require Import Piles.
From Cpmp.Time Require Import Cargo Landing Marked DropTable.
Import ListNotations.

(* A stack, and the times from it to each stack. *)
Record post := { number : nat; empties : list int; loadeds : list int; distances : list int }.

Record tables := {
  posts : list post;
  picks : list int;  (* by tier, from an unused 0 *)
  drops : list int;  (* by the size of the stack beneath *)
  top : int;
  least_travel : int;
  each_repeat : int;
}.

Definition row_of (z : setting) (f : nat -> N) : list int :=
  map (fun t => of_time (f t)) (seq 0 (stacks z)).

Definition post_of (z : setting) (s : nat) : post := {|
  number := s;
  empties := row_of z (empty (machine z) (Some s));
  loadeds := row_of z (loaded (machine z) s);
  distances := row_of z (distance z s);
|}.

Definition tables_of (z : setting) : tables := {|
  posts := map (post_of z) (seq 0 (stacks z));
  picks := map (fun h => of_time (pick (machine z) h)) (seq 0 (S (tiers z)));
  drops := drop_list z;
  top := of_count (tiers z);
  least_travel := of_time (travel z);
  each_repeat := of_time (repeat_cost z);
|}.

Section Program.
Local Open Scope uint63_scope.
Variables (t : tables) (piles : list pile).

Definition less (a b : int) : int := if a <=? b then 0 else a - b.

Definition entry_at (n : int) (items : list int) : int :=
  match skip n items with x :: _ => x | [] => 0 end.

Fixpoint nearest (c : int) (piles : list pile) (row : list int) (best : int) : int :=
  match piles, row with
  | p :: piles, d :: row =>
      nearest c piles row
              (if (c <=? p_level p) && (d <? best) && negb (p_room p =? 0) then d else best)
  | _, _ => best
  end.

Definition weight (s : post) (tier c : int) : int :=
  entry_at tier (picks t) + least_travel t + nearest c piles (distances s) unreachable.

Fixpoint pile_weight (s : post) (tier : int) (ranks : list int) : int :=
  match ranks with [] => 0 | c :: rest => weight s tier c + pile_weight s (tier - 1) rest end.

Fixpoint weights (all : list post) (rest : list pile) : int :=
  match all, rest with
  | s :: all, p :: rest => pile_weight s (size_of (top t) p) (p_leaving p) + weights all rest
  | _, _ => 0
  end.

Definition base : int := least_drops (top t) (drops t) piles + weights (posts t) piles.

(* `others` is the base without the weight of c, which goes onto a stack of this size. *)
Definition quick (others : int) (stays : bool) (target : post) (size c : int) : int :=
  if stays then less others (entry_at size (drops t)) else others + weight target (size + 1) c.

End Program.

Local Open Scope Z_scope.

(* Conversion must never take an integer apart. *)
Local Strategy opaque [to_Z of_Z].

Lemma less_spec a b : to_Z (less a b) = Z.max 0 (to_Z a - to_Z b).
Proof. unfold less. destruct (lebP a b); lia. Qed.

Lemma entry_at_seq (f : nat -> int) n i k :
  to_Z i = Z.of_nat k -> (k < n)%nat -> entry_at i (map f (seq 0 n)) = f k.
Proof.
  intros exact inside. unfold entry_at. rewrite (skip_seq _ _ _ _ _ exact).
  destruct (n - k)%nat eqn:left; [lia | reflexivity].
Qed.

Lemma nearest_le c (f : nat -> pile) (g : nat -> int) all : forall best,
  let found := to_Z (nearest c (map f all) (map g all) best) in
  found <= to_Z best /\
  forall d, In d all -> to_Z c <= to_Z (p_level (f d)) -> 0 < to_Z (p_room (f d)) ->
    found <= to_Z (g d).
Proof.
  induction all as [|s all IH]; intros best; cbn [map nearest]; [now split|].
  set (next := if andb _ _ then _ else _). destruct (IH next) as [low rest]. clear IH. split.
  - rewrite low. unfold next. clear. destruct (_ <=? _)%uint63, (ltbP (g s) best), negb; simpl; lia.
  - intros d [<-|]; [|auto]. rewrite low. unfold next. clear.
    destruct (lebP c (p_level (f s))), (ltbP (g s) best), (eqbP (p_room (f s)) 0); simpl; lia.
Qed.

(* What a bound subtracts must not wrap around. *)
Definition unwrapped (z : setting) : Prop :=
  Z.of_N (travel z) < wB /\ forall h, (h < tiers z)%nat -> Z.of_N (drop (machine z) (S h)) < wB.

Lemma of_time_exact t : Z.of_N t < wB -> to_Z (of_time t) = Z.of_N t.
Proof. intros. unfold of_time. rewrite of_Z_spec. apply Z.mod_small. lia. Qed.

Section Landing.
Context {z ground b keep} (ok : markable z ground b keep).
Local Notation t := (tables_of z).
Local Notation piles := (marked z ground b keep).

Definition weight_of (i : item) : int :=
  weight t piles (post_of z (origin i)) (of_count (tier i)) (of_Z (rank_of i)).

Lemma weight_le i d :
  (tier i <= tiers z)%nat -> 0 <= rank_of i -> can_take z ground b keep (rank_of i) d ->
  to_Z (weight_of i) <= carry z (i, d).
Proof.
  intros low some (inside & room & fit). destruct (mark_sizes _ _ ok d) as (_ & small & _ & free).
  unfold weight_of, weight, carry. cbn [fst snd picks least_travel tables_of distances post_of].
  rewrite (entry_at_seq _ _ _ (tier i)) by (try apply of_Z_exact; lia).
  rewrite !add_le. repeat apply Z.add_le_mono; try apply of_time_le.
  rewrite <- of_time_le. unfold marked, row_of.
  apply (nearest_le _ _ (fun t => of_time (distance z (origin i) t))); [apply in_seq; lia | | lia].
  rewrite (mark_level _ _ ok), <- fit, of_Z_spec. apply Z.mod_le; easy.
Qed.

Lemma cargo_range i : In i (cargo (stacks z) b keep) -> (tier i <= tiers z)%nat /\ 0 <= rank_of i.
Proof.
  intros (s & _ & inside)%in_flat_map. rewrite <- (item_exact _ _ ok _ _ inside).
  split; [|apply to_Z_bounded]. destruct (mark_sizes _ _ ok s) as ([_ low] & _).
  induction (stack_at b s) as [|c rest IH]; [easy|]. cbn [above length] in *.
  destruct (_ <=? _)%nat; [|easy]. destruct inside as [<-|]; [easy | apply IH; [easy | lia]].
Qed.

Lemma size_count s :
  size_of (top t) (mark z ground s (keep s) (stack_at b s)) = of_count (length (stack_at b s)).
Proof.
  apply to_Z_inj. cbn [top tables_of]. rewrite (mark_size _ _ ok). symmetry. apply of_Z_exact.
  destruct (mark_sizes _ _ ok s) as (? & ? & _). lia.
Qed.

Lemma weights_le :
  to_Z (weights t piles (posts t) piles) <=
  total (fun i => to_Z (weight_of i)) (cargo (stacks z) b keep).
Proof.
  unfold cargo, marked at 2. cbn [posts tables_of]. fold t.
  induction (seq 0 (stacks z)) as [|s all IH]; [easy|]. cbn [map weights flat_map].
  rewrite add_le, total_app, size_count. apply Z.add_le_mono; [clear IH | exact IH].
  cbn [mark p_leaving]. induction (stack_at b s) as [|c rest IH]; [easy|]. cbn [above length].
  destruct (_ <=? _)%nat; [|easy]. cbn [map pile_weight total]. rewrite add_le, of_count_pred.
  rewrite IH. unfold weight_of. cbn [origin tier]. apply Z.le_refl.
Qed.

Lemma base_parts trips : landing z ground b keep trips ->
  to_Z (base t piles) <=
  last_drops z keep trips + total (fun j => to_Z (weight_of (fst j))) trips /\
  forall j, In j trips -> to_Z (weight_of (fst j)) <= carry z j.
Proof.
  intros lands. pose proof lands as [all levels _]. split.
  - unfold base. rewrite add_le, weights_le, <- all, total_map.
    apply Z.add_le_mono_r, (least_drops_le ok lands).
  - intros [i d] inside. rewrite Forall_forall in levels.
    destruct (cargo_range i); [rewrite <- all; apply (in_map fst _ _ inside)|].
    apply weight_le; auto. apply (levels _ inside).
Qed.

Lemma base_le trips : landing z ground b keep trips -> to_Z (base t piles) <= cost z keep trips.
Proof. intros [-> each]%base_parts. apply Z.add_le_mono_l, total_le, each. Qed.

Lemma quick_le {from to c stays next keep'} trips :
  marked_move (tiers z) ground b keep from to c stays next keep' ->
  unwrapped z -> landing z ground next keep' trips ->
  let others := less (base t piles) (weight_of (Item from (length (stack_at b from)) c)) in
  to_Z (quick t piles others stays (post_of z to) (of_count (length (stack_at b to))) (of_Z c))
  <= cost z keep' trips.
Proof.
  intros move short lands others. pose proof ok as [usual (small & _) _].
  destruct (landing_back _ _ _ move (usual_width _ _ _ _ usual) lands)
    as (d & rest & earlier & change).
  destruct move as [[_ _ _ room _ source _ _] _ _ _].
  assert (to_Z others <= last_drops z keep ((Item from (length (stack_at b from)) c, d) :: rest) +
                         total (carry z) rest) as bound.
  { destruct (base_parts _ earlier) as [sum each]. cbn [total fst] in sum. unfold others.
    rewrite less_spec. apply Z.max_lub; [apply cost_nonneg|].
    pose proof (total_le _ _ rest (fun j inside => each j (or_intror inside))) as carried.
    cbv beta in carried. unfold trip in *. lia. }
  clearbody others. unfold quick. destruct stays.
  - destruct change as [_ change]. cbn [drops tables_of]. unfold drop_list.
    rewrite less_spec, (entry_at_seq _ _ _ (length (stack_at b to))) by (try apply of_Z_exact; lia).
    apply Z.max_lub; [apply cost_nonneg|]. rewrite of_time_exact by now apply short. lia.
  - rewrite change, add_le, <- of_count_succ. apply Z.add_le_mono; [exact bound|].
    apply (weight_le (Item to _ c));
      [exact room | |exact (Forall_inv (landing_levels _ _ _ _ _ earlier))].
    apply (usual_rank _ _ _ _ from _ usual). rewrite source. apply in_eq.
Qed.

End Landing.
