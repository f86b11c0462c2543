(* Rules on first moves and the final layout (encodings/order.md). *)
From Coq Require Import String List Bool ZArith Lia ZifyBool.
From Cpmp Require Import Sat.Counts Sat.Atoms Sat.Frame Sat.Labels Sat.Times Sat.Meanings Sat.Facts
  Sat.Rule.
Import ListNotations.
Local Open Scope Z_scope.

Lemma truth : rule "truth" (derive Gives [truth]).
Proof. now arguments. Qed.

Lemma again_moved : rule "again_moved" (container c, derive Gives [! again c; moved c]).
Proof. arguments. pose proof (placement_spec the_end c). lia. Qed.

Lemma uncover : rule "uncover" (container c, container d, derive
  require home c =? home d else "the containers are in different stacks";
  require c <? d else "the second container is not above the first";
  Gives [! moved c; moved d]).
Proof. arguments. pose proof (upper_first c d). lia. Qed.

Lemma transitive : rule "transitive" (container a, container b, container c, derive
  Gives [! before a b; ! before b c; before a c]).
Proof. arguments. lia. Qed.

Lemma some_dest : rule "some_dest" (container c, derive Gives (map (dest c) stacks)).
Proof. arguments. apply (one_of (stop the_end c)); [now apply stop_inside | meanings; lia]. Qed.

Lemma one_dest : rule "one_dest" (container c, stack s, stack t, derive
  require negb (s =? t) else "the stacks are the same";
  Gives [! dest c s; ! dest c t]).
Proof. arguments. lia. Qed.

Lemma stays : rule "stays" (container c, derive Gives [moved c; dest c (home c)]).
Proof. arguments. pose proof (stop_unmoved the_end c). pose proof (first_spec c). lia. Qed.

Lemma leaves : rule "leaves" (container c, derive Gives [! moved c; again c; ! dest c (home c)]).
Proof.
  arguments. pose proof (first_move_leaves the_end c). pose proof (placement_spec the_end c). lia.
Qed.

Lemma blocker : rule "blocker" (container c, container d, derive
  require priority d <? priority c else "the blocker's number is not smaller";
  Gives [! moved c; ! dest c (home d); moved d]).
Proof. arguments. pose proof (ends_under c d). pose proof (first_spec d). lia. Qed.

(* If c's only move came before d's first, c would then lie above d. *)
Lemma cleared : rule "cleared" (container c, container d, derive
  Gives [again c; ! dest c (home d); ! moved d; before d c]).
Proof.
  arguments. destruct (first_spec d) as [|[moves mover_is]]; [lia|].
  pose proof (first_apart d c). pose proof (placement_spec the_end c).
  pose proof (arrived_later the_end c d). pose proof (placement_spec (first d) c).
  pose proof (placement_last the_end (placement (first d) c) c). lia.
Qed.

Lemma share : rule "share" (container c, container d, stack s, derive
  Gives [! dest c s; ! dest d s; together c d]).
Proof. arguments. lia. Qed.

Lemma larger_first : rule "larger_first" (container c, container d, derive
  require priority c <? priority d else "the second container's number is not larger";
  Gives [again c; ! together c d; ! moved d; before d c]).
Proof.
  arguments. pose proof (ends_sorted c d). pose proof (placement_spec the_end d). unfold over in *.
  lia.
Qed.

Definition first_move_rules : list proved_rule :=
  [entry truth; entry again_moved; entry uncover; entry transitive; entry some_dest; entry one_dest;
   entry stays; entry leaves; entry blocker; entry cleared; entry share; entry larger_first].
