import { Logger } from '@nestjs/common';
import type { Offer } from '../registry/offer.js';
import type { TypedResource } from '../registry/url-builder.js';
import { idOf } from '../result/recognition.js';

const logger = new Logger('Hypermedia');

/** Logs why transitions are not offered. */
export class Omissions {
  /** Logs one line. */
  note({ transition }: Offer, item: TypedResource | undefined, reason: string): void {
    const id = item && JSON.stringify(idOf(item.resource, item.type) ?? null);
    const place = item ? ` on ${item.type.type.name} ${id}` : '';
    logger.debug(`${transition.where} is not offered${place}: ${reason}.`);
  }

  /** Returns a verdict as it is, and logs it if it is a no. */
  unless<T>(verdict: T, offer: Offer, item: TypedResource | undefined, reason: string): T {
    const see = (it: unknown): void => void (it || this.note(offer, item, reason));
    if (verdict instanceof Promise) verdict.then(see, () => undefined);
    else see(verdict);
    return verdict;
  }
}
