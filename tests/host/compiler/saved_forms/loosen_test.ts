import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { loosen } from "../../../../src/host/compiler/saved_forms/loosen.ts";
import { acceptActual } from "../../../../src/host/compiler/saved_forms/revise.ts";
import { toAssertion } from "../../../../src/host/compiler/saved_forms/to_assertion.ts";
import { passes, tree } from "../../../shared/value/replay.ts";

const uuid = () => crypto.randomUUID();
const loosened = (make) => toAssertion(loosen(tree(make()), tree(make())));
let count = 0;

Deno.test("only the changing part of a text becomes a pattern", () => {
  const day = () => new Date(1.7e12 + ++count * 40e8);
  const cases = [
    [() => `status=paid\nid=${uuid()}`, String.raw`^status=paid\nid=[0-9a-f-]{36}$`],
    [() => `/orders/${++count}/items`, String.raw`^\/orders\/[0-9.]+\/items$`],
    [() => `${++count}@s3.test`, String.raw`^[0-9.]+@s3\.test$`],
    [() => `took ${++count}ms.`, String.raw`^took [0-9.]+ms\.$`],
    [() => `ord_${randomBytes(8).toString("hex")}`, String.raw`^ord_[0-9a-f]+$`],
    [() => `paid (${day().toISOString()})`, String.raw`^paid \([0-9][0-9:.TZ +-]+\)$`],
    [() => `Expires=${day().toUTCString()}; Secure`, "^Expires=.+ GMT; Secure$"],
    [() => `http://127.0.0.1:${++count}/to`, String.raw`^http:\/\/127\.0\.0\.1:[0-9.]+\/to$`],
  ];
  for (const [make, source] of cases) {
    const test = loosened(make);
    assert.equal(test, `_eql(_match(/${source}/))`);
    assert.ok(passes(test, make()), test);
  }
  assert.equal(loosened(uuid), "_eql(_any(String))");
});

Deno.test("only the changing header becomes loose", () => {
  const make = (type = "a/b") => new Headers({ "content-type": type, "x-request-id": uuid() });
  const test = loosened(make);
  assert.ok(passes(test, make()), test);
  assert.ok(!passes(test, make("a/c")), test);
});

Deno.test("ids that were equal stay equal, and ids that differed must differ", () => {
  const order = (id = uuid(), ref = id, line = uuid(), link = id) => ({
    id,
    lines: [{ id: line, order: ref }],
    link: `/orders/${link}`,
  });
  const rows = (a = ++count, b = ++count, parentId = a) => [{ id: a }, { id: b, parentId }];
  for (const extra of [undefined, Symbol("needs YAML")]) {
    const test = loosened(() => [extra, order(), rows()]), id = uuid();
    assert.ok(passes(test, [extra, order(), rows()]), test);
    for (const wrong of [order(id, uuid()), order(id, id, id), order(id, id, uuid(), uuid())]) {
      assert.ok(!passes(test, [extra, wrong, rows()]), test);
    }
    for (const wrong of [rows(1, 1), rows(1, 2, 2)]) {
      assert.ok(!passes(test, [extra, order(), wrong]));
    }
  }
  assert.equal(loosen(tree(order()), tree(order(uuid(), uuid()))), undefined);
});

Deno.test("what may be equal by chance gets no label", () => {
  const make = () => ({
    user: { id: ++count },
    order: { id: count },
    at: [`${count}`, `${count}`],
  });
  assert.doesNotMatch(loosened(make), /id\d/);
});

Deno.test("a value of another shape or class cannot be loosened", () => {
  const pairs = [
    [[1], [1, 2]],
    [[1, 2], [1]],
    [{ a: 1 }, { b: 1 }],
    [{ a: 1 }, { a: null }],
    [1, "1"],
    [1, NaN],
    [[], {}],
  ];
  for (const [saved, actual] of pairs) assert.equal(loosen(tree(saved), tree(actual)), undefined);
});

Deno.test("a pattern that is loosened again keeps its text, its wildcards and its labels", () => {
  const make = (ms, host, id = uuid(), ref = id, status = "paid") => ({
    id,
    log: `${status} /orders/${ref}\ntook ${ms}ms on ${host}`,
  });
  const once = loosen(tree(make(1, 7)), tree(make(2, 7)));
  const test = toAssertion(loosen(once, tree(make(3, 8))));
  assert.ok(passes(test, make(4, 9)), test);
  assert.ok(!passes(test, make(4, 9, uuid(), uuid())), test);
  assert.ok(!passes(test, make(4, 9, undefined, undefined, "open")), test);
  const wider = toAssertion(loosen(loosen(tree("took 1"), tree("took 2")), tree("took long")));
  assert.ok(passes(wider, "took 3") && passes(wider, "took ages") && !passes(wider, "gave 3"));
});

Deno.test("an update changes a pattern's text, and keeps the wildcards that fit", () => {
  const make = (status, id = uuid(), ref = id) => ({ id, log: `Order ${ref} ${status}` });
  const saved = loosen(tree(make("paid")), tree(make("paid")));
  const test = toAssertion(acceptActual(saved, tree(make("open"))));
  assert.ok(passes(test, make("open")), test);
  assert.ok(!passes(test, make("paid")) && !passes(test, make("open", uuid(), uuid())), test);
  const plain = toAssertion(acceptActual(saved, tree({ id: "a", log: "Order none paid" })));
  assert.match(plain, /log: "Order none paid"/);
});
