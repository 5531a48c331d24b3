/** Whether `deno task test:windows` runs these tests. */
export const IS_WINE = Deno.env.has("IRT_TEST_WINE");
