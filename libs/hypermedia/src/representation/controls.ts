import type { Action, Form } from '../model/form.js';
import type { Link, LinkTemplate, Relation } from '../model/link.js';
import type { Offer } from '../registry/offer.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { once } from '../support/memo.js';
import { isRecord } from '../support/objects.js';
import { quoted } from '../support/words.js';
import { remove } from './caller.js';
import { currentValues } from './current-values.js';
import type { Controlled, Exchange } from './exchange.js';
import { fixedId } from './fixed-id.js';
import { fitted } from './prefill.js';
import { schemaUrl } from './reference-links.js';
import { conditionOf, headersFor, isConditional } from './request-headers.js';

const NO_URL = 'its URL cannot be made, as a route parameter has no value or two readings';

/** The links and actions of a node, while they are being collected. */
export interface ControlsDraft {
  readonly links: Link[];
  readonly actions: Action[];
  readonly toMany: Relation[];
  templates?: LinkTemplate[];
}

/** A resource's state: text, `null` if it has none, or `undefined` if there is no telling. */
export type KnownState = string | null | undefined;

/** The state that a resource's `state` option gives. One that throws is none. */
export function stateOf({ type, resource }: TypedResource, { registry }: Exchange): KnownState {
  if (!type.stateOf) return undefined;
  try {
    const state = type.stateOf(resource);
    // A state needs no way back from its text, so an object's own `toString` will do.
    const printed = isRecord(state) ? (state as { toString(): string }).toString() : undefined;
    return (printed?.startsWith('[object ') ? undefined : printed) ?? textOf(state) ?? null;
  } catch (error) {
    registry.warnOf(`The state of ${type.type.name}`, error);
    return null;
  }
}

/** Whether a transition can happen in a state. */
export function isInState({ transition: { from } }: Offer, state: KnownState): boolean {
  return !from || state === undefined || (state !== null && from.has(state));
}

/** An offer's URL. A `when` may be there because a parameter has no value, so that is not warned of. */
function urlOf(
  offer: Offer,
  item: TypedResource | undefined,
  exchange: Exchange,
): string | undefined {
  if (!offer.transition.options.when) return offer.url(item, exchange);
  const { base, path, params } = exchange;
  return offer.url(item, { base, path, params, onMissing: ignore });
}

const ignore = (): void => undefined;

/** Adds an offer as a link, an action or both, unless the verdict on the caller is no. */
export function addOffer(
  draft: ControlsDraft,
  offer: Offer,
  {
    href,
    values,
    condition,
    form = offer.form,
  }: Pick<Action, 'href' | 'values'> & { condition?: () => Action['headers']; form?: Form },
  verdict: boolean | Promise<boolean>,
  exchange: Exchange,
): void {
  const { pending, caller } = exchange;
  const headers = headersFor(offer, exchange, condition);
  const { link } = offer;
  if (link) pending.pushIf(verdict, draft.links, { relation: link, href, headers });
  if (!form || verdict === false) return;
  const describedBy = exchange.reference && schemaUrl(exchange.reference, offer);
  const start = fitted(offer, { form, values }, exchange);
  const action = { form: start.form, href, values: start.values, headers, describedBy };
  pending.pushIf(verdict, draft.actions, action);
  if (!offer.loadsChoices) return;
  const complete = async (): Promise<void> => {
    try {
      if (await verdict) action.form = await caller.complete(offer, start.form);
    } catch (error) {
      exchange.registry.warnOf(
        `The form of ${offer.transition.where}, whose choices are loaded,`,
        error,
      );
      remove(draft.actions, action);
    }
  };
  pending.add(complete());
}

/** Adds what can be done with one resource in its state, and the link to its collection. */
export function addItemControls(
  draft: ControlsDraft,
  offers: readonly Offer[],
  item: Controlled,
  state: KnownState,
  exchange: Exchange,
): void {
  const { caller, pending } = exchange;
  const ifMatch = once(() => conditionOf(item, exchange));
  for (const offer of offers) {
    const href = isInState(offer, state) ? urlOf(offer, item, exchange) : undefined;
    if (href === undefined) {
      caller.omissions?.note(
        offer,
        item,
        isInState(offer, state)
          ? NO_URL
          : `its state is ${JSON.stringify(state)}, and \`from\` is ${quoted(offer.transition.from ?? [])}`,
      );
      continue;
    }
    let values =
      offer.prefilled.length > 0 ? currentValues(offer.prefilled, item, exchange) : undefined;
    const { idInput } = offer.transition;
    if (idInput) {
      const id = fixedId(offer, idInput, item, exchange);
      if (id === undefined) {
        caller.omissions?.note(offer, item, 'its `idField` has no value, or two readings');
        continue;
      }
      values = { ...values, [idInput.field.name]: id };
    }
    const condition = isConditional(offer, item, exchange) ? ifMatch : undefined;
    const form = offer.formsByState?.get(state ?? '');
    addOffer(
      draft,
      offer,
      { href, values, condition, form },
      caller.may(offer, item, href),
      exchange,
    );
  }
  const { collection } = exchange.apiVersion.offers(item.type);
  if (!collection?.link) return;
  const href = collection.url(item, exchange);
  if (href === undefined) return;
  pending.pushIf(caller.may(collection, undefined, href), draft.links, {
    relation: collection.link,
    href,
    headers: headersFor(collection, exchange),
  });
}

/** Adds what can be done with a resource's collection, but for the transition `except`. */
export function addCollectionControls(
  draft: ControlsDraft,
  type: ResourceType,
  exchange: Exchange,
  except?: Offer,
): void {
  for (const offer of exchange.apiVersion.offers(type).onCollection) {
    if (offer === except) continue;
    const href = offer.url(undefined, exchange);
    if (href === undefined) {
      exchange.caller.omissions?.note(offer, undefined, NO_URL);
      continue;
    }
    addOffer(
      draft,
      offer,
      { href, values: undefined },
      exchange.caller.may(offer, undefined, href),
      exchange,
    );
  }
}
