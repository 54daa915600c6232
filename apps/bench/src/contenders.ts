import {
  ClassSerializerInterceptor,
  type ModuleMetadata,
  type NestInterceptor,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { allFormats, HypermediaModule } from 'nestjs-hypermedia';
import {
  CustomersController,
  handBuiltController,
  OrdersController,
  PlainController,
} from './controllers.js';
import {
  halLiterals,
  sirenLiterals,
  withHalson,
  withSirenBuilder,
  type HandBuilt,
} from './hand-built.js';
import { FloorController } from './floor.js';
import { typicalApp, typicalModule } from './typical.js';
import { withTsJapi } from './with-ts-japi.js';

/** One way to answer `GET /orders` and `GET /orders/1`. Each runs in a process of its own. */
export interface Contender {
  readonly name: string;
  readonly accept: string;
  /** The contender whose documents it has to equal. */
  readonly sameAs?: string;
  /** The contender whose bytes it is handed, and only sends. */
  readonly floorOf?: string;
  /** The contender that it is compared with. Default: `serializer`. */
  readonly baseline?: string;
  /** The numbers of items that it is measured at. Default: all. */
  readonly sizes?: readonly number[];
  /** A path to POST to, in place of the GET. */
  readonly post?: string;
  readonly module: () => ModuleMetadata;
}

/** HTML is for people, who read one page at a time. */
const FORMATS = allFormats().filter((format) => format.name !== 'html');
const serializer = { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor };
const idle: NestInterceptor = { intercept: (_, next) => next.handle() };
const accept = 'application/json';

function ours(metadata: ModuleMetadata = {}): () => ModuleMetadata {
  const controllers = [OrdersController, CustomersController];
  return () => ({
    imports: [HypermediaModule.forRoot({ formats: FORMATS })],
    controllers,
    ...metadata,
  });
}

function byHand(name: string, sameAs: string, documents: HandBuilt): Contender {
  return {
    name,
    accept,
    sameAs,
    sizes: [100],
    module: () => ({ controllers: [handBuiltController(documents)] }),
  };
}

/** The library's own contenders go by their format's name. */
export const FORMAT_NAMES = FORMATS.map((format) => format.name);

/** Those that are measured at every size, in both set-ups. */
export const MAIN_FORMATS = ['hal', 'siren', 'han'];

const typeOf = (name: string): string =>
  FORMATS.find((it) => it.name === name)?.mediaTypes[0] ?? '';
const baseline = 'typical, no module';
const sizes = [1, 100];
const write = { baseline: 'write, no module', post: '/orders/1/cancel', sizes: [1] };

function floorOf(name: string, more: Partial<Contender> = {}): Contender {
  const module = (): ModuleMetadata => ({ controllers: [FloorController] });
  return { name: `${name} floor`, accept, sameAs: name, floorOf: name, module, ...more };
}

/** Everything that is measured. */
export const CONTENDERS: readonly Contender[] = [
  { name: 'plain Nest', accept, module: () => ({ controllers: [PlainController] }) },
  {
    name: 'serializer',
    accept,
    module: () => ({ controllers: [PlainController], providers: [serializer] }),
  },
  ...FORMAT_NAMES.map((name) => ({
    name,
    accept: typeOf(name),
    sizes: MAIN_FORMATS.includes(name) ? undefined : [100],
    module: ours(),
  })),
  ...MAIN_FORMATS.map((name) => floorOf(name)),
  { name: baseline, accept, baseline, sizes, module: () => typicalApp },
  { name: 'typical json', accept, baseline, sameAs: baseline, sizes, module: typicalModule },
  ...MAIN_FORMATS.flatMap((format) => {
    const name = `typical ${format}`;
    const own = { name, accept: typeOf(format), baseline, sizes, module: typicalModule };
    return [own, floorOf(name, { baseline, sizes })];
  }),
  { name: write.baseline, accept, ...write, module: () => typicalApp },
  { name: 'write json', accept, ...write, sameAs: write.baseline, module: typicalModule },
  { name: 'write hal', accept: typeOf('hal'), ...write, module: typicalModule },
  {
    name: 'hal, serializer on',
    accept: 'application/hal+json',
    sameAs: 'hal',
    sizes: [100],
    module: ours({ providers: [serializer] }),
  },
  byHand('halson', 'hal', withHalson),
  byHand('HAL literals', 'hal', halLiterals),
  byHand('siren-builder', 'siren', withSirenBuilder),
  byHand('Siren literals', 'siren', sirenLiterals),
  byHand('ts-japi', 'json-api', withTsJapi),
  {
    name: 'idle interceptor',
    accept,
    sameAs: 'plain Nest',
    sizes: [1],
    module: () => ({
      controllers: [PlainController],
      providers: [{ provide: APP_INTERCEPTOR, useValue: idle }],
    }),
  },
  {
    name: 'no @Transition',
    accept,
    sameAs: 'plain Nest',
    sizes: [1],
    module: ours({ controllers: [PlainController] }),
  },
];
