import { UserError } from "../../../shared/base/errors.ts";
import {
  type ActionCall,
  type ActionName,
  type ActionReply,
  ACTIONS,
} from "../../../shared/protocol/actions.ts";
import type { Requests, Unit } from "../../../shared/protocol/requests.ts";

/** Whatever can put a request to an evaluator: its client, a run or a session. */
interface Requester {
  request(name: "act", params: Requests["act"]): Promise<unknown>;
}

/** Runs an action in the evaluator, and checks the shape of its reply. */
export async function act<Name extends ActionName>(
  requester: Requester,
  action: Name,
  ...[call]: ActionCall<Name, { scope?: number; args?: Unit }>
): Promise<ActionReply<Name>> {
  const reply = await requester.request("act", { scope: 0, action, ...call });
  if (ACTIONS[action].reply(reply)) return reply as ActionReply<Name>;
  throw new UserError(`The evaluator's reply to ${action} was malformed, and is ignored`);
}
