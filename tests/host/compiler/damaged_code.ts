import { fc } from "../../support/arbitrary_values.ts";

export const seed = Number(Deno.env.get("IRT_TEST_SEED") ?? 20261221);
export const numRuns = Number(Deno.env.get("IRT_TEST_RUNS") ?? 3000);

const STATEMENTS = String.raw`
const a : number = 1 , { b , c = 2 , ... d } = e , [ f , , g ] = h ;
let x ! : string ; var y , z = ( 1 , 2 )
x = y as unknown as T [ ] ; ( x as any ) = 5 ; x ! . y ! ++
function f < T extends object > ( this : T , a ? : T , ... r : T [ ] ) : T { return a ! }
async function * g ( ) { yield * g ( ) ; for await ( const x of y ) await x }
const h = async < T , > ( x : T ) : Promise < T > => ( { x } ) satisfies U
abstract class A < T > extends B < T > implements C { private static readonly x ? : T = 1 ; abstract m ( ) : void ; constructor ( public y = 1 ) { super ( ) } }
class K { #p = 1 ; static { k = 1 } get v ( ) { return this . #p } [ n ] ? ( ) { } declare q : 1 }
enum E { A , B = A + 1 , C = "c" }
interface I { a : 1 } type T = { a : 1 } | 2
import d , { a as b , type C } from "m" with { type : "json" }
import * as n from "m" ; import r = require ( "m" )
export const q = 1 ; export default { a : 1 }
export default function ( ) { } export { a } from "m"
for ( let i = 0 ; i < 3 ; i ++ ) { t += i ; if ( t ) continue ; else break }
for ( var k in o ) for ( [ a , b ] of k ) t = a
top : while ( a -- ) do t ++ ; while ( b )
try { throw x } catch ( e ) { e } finally { irt ( binding ) }
switch ( a ) { case 1 : b ; _eql ( 2 ) ; default : let c }
{ a : 1 , b } { a ; b } using u = v ( ) ; await using w = v
desc ( "x" ) ; _eql ( { a : - 1 , "b" : [ null , true ] } ) ; _throws ( /a/ )
a ?. b ?. ( c ) ?? typeof d ; new A < T > ( ) ; f < T > ; < T > x
( { a , b = 1 , c : [ d ] } = e ) ; a ||= ( ) => { } ; delete a . b
import ( "m" ) ; import . meta . url ; eval ( "a" ) ; insert_file ( "a" )
if ( a ) b ; else if ( c ) { function d ( ) { } } else var e = 1
`.trim().split("\n").map((line) => line.split(" "));

const NOISE = [
  ...STATEMENTS.flat(),
  ...["\n", "\n", "\n", "\n  ", "\r\n", "// c\n", "/* c */", "/*\n*/", "`", "`a${", "'", "\\", "/"],
  ...["é", "😀", "\0", "\u2028", "#!", "\n.x\n", "\nvd ", "\nsh ", "_eql?"],
];

const change = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...NOISE, "", ""));

/** Real statements of every kind, with a few tokens dropped, added or replaced. */
export const damagedCode = fc.tuple(
  fc.array(fc.constantFrom(...STATEMENTS), { minLength: 1, maxLength: 2 }),
  fc.array(fc.oneof(change, fc.tuple(fc.nat(), fc.constant(0), fc.constant("\n"))), {
    maxLength: 3,
  }),
).map(([statements, changes]) => {
  const tokens = statements.flatMap((each) => [...each, "\n"]);
  for (const [at, dropped, added] of changes) tokens.splice(at % tokens.length, dropped, added);
  return tokens.join(" ").replaceAll("\n ", "\n");
});
