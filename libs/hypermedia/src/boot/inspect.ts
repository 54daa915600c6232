import type { INestApplicationContext } from '@nestjs/common';
import { writeMermaid } from '../description/mermaid.js';
import { machineOf } from '../registry/state-machine.js';
import type { Class } from '../support/types.js';
import type { Application } from './application.js';

/** The provider of an app's `Inspector`. */
export const INSPECTOR = 'nestjs-hypermedia:inspector';

/** Gives the compiled app. Before the boot, it compiles the app as it is configured so far. */
export type Inspector = () => Application;

/** What the library knows about an app. */
export function inspect(app: INestApplicationContext): Application {
  return app.get<Inspector>(INSPECTOR, { strict: false })();
}

/**
 * A resource's state machine as the text of a Mermaid diagram.
 *
 * @example
 * writeFileSync('order.mmd', stateDiagram(app, Order));
 */
export function stateDiagram(app: INestApplicationContext, dto: Class): string {
  const { registry } = inspect(app);
  const type = registry.typeOf(dto);
  if (!type) throw new Error(`stateDiagram: ${dto.name} is not a resource.`);
  const { onItem, onCollection } = registry.apiVersion(undefined).offers(type);
  const machine = machineOf(type, [...onItem, ...onCollection]);
  if (!machine) throw new Error(`stateDiagram: no transition of ${dto.name} has a \`to\`.`);
  return writeMermaid(machine);
}
