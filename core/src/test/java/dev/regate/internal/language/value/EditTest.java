package dev.regate.internal.language.value;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Value;
import dev.regate.internal.language.value.Edit.Operation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EditTest {
  @Test
  void array_thatIsReadAndStoredBetweenEdits_keepsNoEarlyVersion() {
    RegoObject root = (RegoObject) Value.of(Map.of("list", Collections.nCopies(100, List.of(0))));
    List<String> list = List.of("list");
    WeakReference<RegoValue> early = new WeakReference<>(Edit.read(root, list));
    for (int n = 0; n < 100; n++) {
      root = new Edit(Operation.PUT, List.of("list", "" + n), RegoNumber.of(n)).applyTo(root);
      // As a reload does with live data.
      root = new Edit(Operation.PUT, list, Edit.read(root, list)).applyTo(RegoObject.empty());
    }

    System.gc();
    assertThat(early.get()).isNull();
    assertThat(Edit.read(root, List.of("list", "99"))).isEqualTo(Value.of(99));
  }

  @Test
  void edits_atRandom_agreeWithJavasCollectionsAndLeaveEarlierCopiesAlone() {
    Random random = new Random(6);
    List<Integer> list = new ArrayList<>(IntStream.range(0, 200).boxed().toList());
    Map<String, Integer> map = new HashMap<>();
    list.forEach(n -> map.put("k" + n, n));
    Map<String, Object> model = Map.of("list", list, "map", map);
    RegoObject root = (RegoObject) Value.of(model);
    IdentityHashMap<RegoObject, Value> kept = new IdentityHashMap<>();
    for (int n = 0; n < 5000; n++) {
      int index = random.nextInt(list.size());
      String key = "k" + random.nextInt(400);
      Operation operation = List.of(Operation.ADD, Operation.REMOVE, Operation.PUT).get(n % 3);
      root = new Edit(operation, List.of("list", "" + index), RegoNumber.of(n)).applyTo(root);
      switch (operation) {
        case ADD -> list.add(index, n);
        case REMOVE -> list.remove(index);
        default -> list.set(index, n);
      }
      if (random.nextBoolean() && map.remove(key) != null) {
        root = Edit.removal(List.of("map", key)).applyTo(root);
      } else {
        map.put(key, n);
        root = new Edit(Operation.PUT, List.of("map", key), RegoNumber.of(n)).applyTo(root);
      }
      assertThat(root.field("map").flatMap(object -> object.field(key)))
          .isEqualTo(Optional.ofNullable(map.get(key)).map(Value::of));
      if (n % 100 == 0) {
        kept.put(root, Value.of(model));
      }
    }

    kept.forEach(
        (edited, plain) -> assertThat((Value) edited).isEqualTo(plain).hasSameHashCodeAs(plain));
  }

  @Test
  void queue_ofManyAppendsAndRemovals_staysShallow() {
    EntryTree tree = EntryTree.of(RegoArray.EMPTY);
    for (int n = 0; n < 30_000; n++) {
      tree = tree.inserted(tree.size(), new EntryTree.Entry(RegoNull.NULL, RegoNumber.of(n)));
      tree = n % 3 == 0 ? tree.removed(0) : tree;
    }

    assertThat(tree.at(0).value()).isEqualTo(RegoNumber.of(10_000));
    assertThat(depth(tree)).isLessThan(35);
  }

  private static int depth(EntryTree tree) {
    return tree instanceof EntryTree.Fork fork
        ? 1 + Math.max(depth(fork.left()), depth(fork.right()))
        : 0;
  }
}
