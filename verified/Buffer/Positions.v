(* The positions of a buffer proof, in primitive integers: how they are compared, and the bounds
   that the search for a schedule needs of them. *)
From Coq Require Import List ZArith Lia Sorted Permutation Morphisms Bool.
From Cpmp Require Import Base.Ints.
From Cpmp.Search.Math Require Import Game Supply.
From Cpmp.Search.Program Require Import Piles Balance Digging.
From Cpmp Require Import Buffer.Wins.
Import ListNotations.
Local Open Scope Z_scope.

(* The lists are kept in order so that equal positions are found equal. No proof depends on that. *)
Record state := State {
  numbers : list int;  (* of the open stacks *)
  piles : list pile;
  closed : list (int * int);
  waiting : list int;
}.

Definition receiver_of (r : int * int) : receiver := (to_Z (fst r), to_Z (snd r)).

Definition can_win (ps : list pile) (rs : list (int * int)) (ws : list int) : Z -> Prop :=
  wins (map open_of ps) (map receiver_of rs) (map to_Z ws).

#[export] Instance can_win_permuted :
  Proper (@Permutation _ ==> @Permutation _ ==> @Permutation _ ==> eq ==> iff) can_win.
Proof. intros ? ? ps ? ? rs ? ? ws k ? <-. unfold can_win. now rewrite ps, rs, ws. Qed.

(** Adding to the buffer and to the receivers. *)

Fixpoint add_waiting (c : int) (ws : list int) : list int :=
  match ws with
  | w :: rest => if (w <? c)%uint63 then w :: add_waiting c rest else c :: ws
  | [] => [c]
  end.

Fixpoint insert_receiver (top free : int) (rs : list (int * int)) : list (int * int) :=
  match rs with
  | r :: rest =>
      let (t, f) := r in
      if ((t <? top) || (t =? top) && (f <? free))%uint63 then r :: insert_receiver top free rest
      else (top, free) :: rs
  | [] => [(top, free)]
  end.

Definition add_receiver (top free : int) (rs : list (int * int)) : list (int * int) :=
  if (free =? 0)%uint63 then rs else insert_receiver top free rs.

Lemma add_waiting_adds c ws : add_waiting c ws ~= c :: ws.
Proof.
  induction ws as [|w ws IH]; simpl; [auto|].
  destruct (w <? c)%uint63; [rewrite IH|]; now constructor.
Qed.

Lemma insert_receiver_adds top free rs : insert_receiver top free rs ~= (top, free) :: rs.
Proof.
  induction rs as [|[t f] rs IH]; simpl; [auto|]. destruct orb; [rewrite IH|]; now constructor.
Qed.

Lemma can_win_add_receiver ps top free rs ws k :
  can_win ps ((top, free) :: rs) ws k -> can_win ps (add_receiver top free rs) ws k.
Proof.
  unfold add_receiver. destruct (free =? 0)%uint63 eqn:full; [|now rewrite insert_receiver_adds].
  apply eqb_correct in full as ->. apply full_receiver.
Qed.

(** Comparing. The hash only says where to look. *)

Fixpoint same_list {A} (same : A -> A -> bool) (xs ys : list A) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => same x y && same_list same xs ys
  | _, _ => false
  end.

(* The same for integers, without a call for each. *)
Fixpoint same_ints (xs ys : list int) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => (x =? y)%uint63 && same_ints xs ys
  | _, _ => false
  end.

Definition same_pile (p q : pile) : bool :=
  (p_count p =? p_count q)%uint63 && (p_level p =? p_level q)%uint63 &&
  (p_room p =? p_room q)%uint63 &&
  same_ints (p_leaving p) (p_leaving q) && same_ints (p_below p) (p_below q).

Definition same_receiver (r s : int * int) : bool := ((fst r =? fst s) && (snd r =? snd s))%uint63.

Definition same_state (x y : state) : bool :=
  same_ints (numbers x) (numbers y) && same_list same_pile (piles x) (piles y) &&
  same_list same_receiver (closed x) (closed y) && same_ints (waiting x) (waiting y).

Lemma same_list_eq {A} (same : A -> A -> bool) :
  (forall x y, same x y = true -> x = y) -> forall xs ys, same_list same xs ys = true -> xs = ys.
Proof.
  intros equal. induction xs as [|x xs IH]; intros [|y ys]; try easy.
  now intros [->%equal ->%IH]%andb_prop.
Qed.

Lemma same_ints_eq xs : forall ys, same_ints xs ys = true -> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys]; try easy. now intros [->%eqb_correct ->%IH]%andb_prop.
Qed.

Lemma same_state_eq x y : same_state x y = true -> x = y.
Proof.
  destruct x, y. unfold same_state. simpl. rewrite !andb_true_iff. intros [[[? ps] rs] ?].
  f_equal; auto using same_ints_eq; [revert ps | revert rs]; apply same_list_eq; intros [] [].
  - unfold same_pile. simpl. rewrite !andb_true_iff.
    intros [[[[]]]]. f_equal; auto using same_ints_eq, eqb_correct.
  - intros []%andb_prop. f_equal; now apply eqb_correct.
Qed.

Section Hash.
  Local Open Scope uint63_scope.

  Definition mix (sum word : int) : int := (sum + word + 1) * 2685821657736338717.

  Definition hash_of (x : state) : int :=
    let sum := fold_left mix (numbers x) 0 in
    let sum := fold_left (fun sum p => mix sum (p_count p * 256 + p_room p)) (piles x) sum in
    let sum := fold_left (fun sum r => mix sum (fst r * 256 + snd r)) (closed x) sum in
    let sum := fold_left mix (waiting x) sum in
    sum lxor (sum >> 32).
End Hash.

(** A position within the search's bounds, together with its balance. *)

Record fine (b : balance) (ps : list pile) (rs : list (int * int)) (ws : list int) : Prop := {
  fine_piles : Forall pile_ok ps;
  fine_width : Z.of_nat (length ps + length rs) <= limit;
  fine_rooms : Forall (fun r => to_Z (snd r) <= limit) rs;
  fine_balance : balanced b (position_of ps rs ws);
}.

#[export] Instance fine_permuted b :
  Proper (@Permutation _ ==> @Permutation _ ==> @Permutation _ ==> iff) (fine b).
Proof.
  assert (forall ps ps' rs rs' ws ws',
    ps ~= ps' -> rs ~= rs' -> ws ~= ws' -> fine b ps rs ws -> fine b ps' rs' ws') as one_way.
  { intros * stacks others buffer [? ? ? balance]. split; try now rewrite <- ?stacks, <- ?others.
    revert balance. apply balanced_same. repeat split; now apply Permutation_map. }
  split; apply one_way; easy.
Qed.

Lemma fine_searchable b ps rs ws budget :
  fine b ps rs ws -> to_Z budget <= limit -> searchable ps rs budget.
Proof. intros [] ?. split; auto; lia. Qed.

Lemma fine_add_receiver b ps top free rs ws :
  fine b ps ((top, free) :: rs) ws -> fine b ps (add_receiver top free rs) ws.
Proof.
  unfold add_receiver. destruct (free =? 0)%uint63 eqn:full; [|now rewrite insert_receiver_adds].
  apply eqb_correct in full as ->. intros [? width ?%Forall_inv_tail balance].
  split; auto; [cbn [length] in width; lia|]. apply (describes_ext _ _ _ balance).
  intros g. unfold excess. simpl. change (to_Z 0) with 0. Sums.by_reach.
Qed.

Lemma fine_close b p ps rs ws :
  p_leaving p = [] -> fine b (p :: ps) rs ws -> fine b ps ((p_level p, p_room p) :: rs) ws.
Proof.
  intros none [[sizes%pile_sizes ?]%Forall_cons_iff width ? balance].
  split; auto; [cbn [length] in *; lia | now constructor|].
  unfold position_of, open_of in balance. cbn [map] in balance. rewrite none in balance.
  exact (balanced_close _ _ _ _ _ _ _ balance).
Qed.

Lemma dig_pile_open p next deeper : pile_ok p -> p_leaving p = [] ->
  open_of (dig_pile p next deeper) =
  Open [to_Z (p_level p)] (to_Z next) (to_Z (p_room p) + 1) (map to_Z deeper).
Proof.
  intros [_ sizes]%pile_sizes none. unfold open_of, dig_pile.
  cbn [p_leaving p_level p_room p_below]. rewrite none. f_equal. lia.
Qed.

Lemma fine_dig b p next deeper ps rs ws :
  p_leaving p = [] -> p_below p = next :: deeper -> fine b (p :: ps) rs ws ->
  fine (shift (p_level p) next (p_room p + 1) b) (dig_pile p next deeper :: ps) rs ws.
Proof.
  intros none levels [[ok ?]%Forall_cons_iff width ? balance].
  split; auto; [constructor; [now apply dig_pile_spec | assumption]|].
  unfold position_of in *. cbn [map] in *. rewrite dig_pile_open by assumption.
  unfold open_of at 1 in balance. rewrite none, levels in balance.
  apply balanced_dig; [apply pile_sizes in ok; lia | exact balance].
Qed.

Lemma fine_park b c rest count l m d ps rs ws :
  fine b (Pile (c :: rest) count l m d :: ps) rs ws ->
  fine b (Pile rest (count - 1) l m d :: ps) rs (c :: ws).
Proof.
  intros [[ok ?]%Forall_cons_iff width ? balance].
  split; auto; [constructor; [|assumption] | exact (balanced_park _ _ _ _ _ _ _ _ _ balance)].
  revert ok. unfold pile_ok, open_ok, open_of.
  cbn [leaving level room below p_leaving p_count p_level p_room p_below map length].
  intros ((ordered & ?) & ? & ?). repeat split; [exact ordered | lia ..].
Qed.

Lemma fine_unpark b ps top free rs c ws :
  0 < to_Z free -> fine b ps ((top, free) :: rs) (c :: ws) ->
  fine (shift top c free b) ps ((c, free - 1)%uint63 :: rs) ws.
Proof.
  intros space [? width [small ?]%Forall_cons_iff balance]. cbn [snd] in small.
  split; auto; [constructor; [cbn [snd]; lia | assumption]|].
  unfold position_of. cbn [map fst snd]. rewrite sub_exact by lia.
  exact (balanced_unpark _ _ _ _ _ _ _ balance).
Qed.

(** The test of those bounds. *)

Fixpoint rising (first : int) (rest : list int) : bool :=
  match rest with
  | [] => true
  | next :: rest => (first <=? next)%uint63 && rising next rest
  end.

(* Are there exactly, or at most, `count` items? *)
Fixpoint has_length {A} (items : list A) (count : int) : bool :=
  match items with
  | [] => (count =? 0)%uint63
  | _ :: rest => (0 <? count)%uint63 && has_length rest (count - 1)
  end.

Fixpoint at_most {A} (items : list A) (count : int) : bool :=
  match items with
  | [] => true
  | _ :: rest => (0 <? count)%uint63 && at_most rest (count - 1)
  end.

Definition pile_in_bounds (p : pile) : bool :=
  rising (p_level p) (p_below p) && has_length (p_leaving p) (p_count p) &&
  (p_count p <=? p_room p)%uint63 && (p_room p <=? 1024)%uint63 && at_most (p_below p) 1024.

Definition in_bounds (x : state) (budget : int) : bool :=
  forallb pile_in_bounds (piles x) && at_most (piles x) 1024 && at_most (closed x) 1024 &&
  forallb (fun r => (snd r <=? 1024)%uint63) (closed x) && (budget <=? 1048576)%uint63.

Lemma rising_Sorted rest : forall first,
  rising first rest = true -> Sorted Z.le (map to_Z (first :: rest)).
Proof.
  induction rest as [|next rest IH]; intros first; [repeat constructor|].
  intros [?%leb_spec ?%IH]%andb_prop. constructor; [assumption | now constructor].
Qed.

Lemma has_length_spec {A} (items : list A) : forall count,
  has_length items count = true -> to_Z count = Z.of_nat (length items).
Proof.
  induction items as [|item rest IH]; cbn [has_length length]; intros count; [lia|].
  intros [? ?%IH]%andb_prop. lia.
Qed.

Lemma at_most_spec {A} (items : list A) : forall count,
  at_most items count = true -> Z.of_nat (length items) <= to_Z count.
Proof.
  induction items as [|item rest IH]; cbn [at_most length]; intros count; [lia|].
  intros [? ?%IH]%andb_prop. lia.
Qed.

Lemma pile_in_bounds_ok p : pile_in_bounds p = true -> pile_ok p.
Proof.
  unfold pile_in_bounds, pile_ok, open_ok, open_of. rewrite !andb_true_iff.
  intros [[[[ordered%rising_Sorted ?%has_length_spec] ?] ?] ?%at_most_spec].
  cbn [leaving level room below]. rewrite map_length. repeat split; [exact ordered | lia ..].
Qed.

Definition balance_at (x : state) : balance := balance_of (piles x) (closed x) (waiting x).

Lemma in_bounds_fine x budget : in_bounds x budget = true ->
  fine (balance_at x) (piles x) (closed x) (waiting x) /\ to_Z budget <= limit.
Proof.
  unfold in_bounds. rewrite !andb_true_iff, !forallb_forall.
  intros [[[[ok ?%at_most_spec] ?%at_most_spec] rooms] ?]. split; [|lia].
  split; [apply Forall_forall | lia | apply Forall_forall | apply balance_of_ok].
  - auto using pile_in_bounds_ok.
  - intros r ?%rooms. lia.
Qed.
