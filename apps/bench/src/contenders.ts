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
import { withTsJapi } from './with-ts-japi.js';

/** One way to answer `GET /orders` and `GET /orders/1`. Each runs in a process of its own. */
export interface Contender {
  readonly name: string;
  readonly accept: string;
  /** The contender whose documents it has to equal. */
  readonly sameAs?: string;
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
    module: () => ({ controllers: [handBuiltController(documents)] }),
  };
}

/** The library's own contenders go by their format's name. */
export const FORMAT_NAMES = FORMATS.map((format) => format.name);

/** Everything that is measured. */
export const CONTENDERS: readonly Contender[] = [
  { name: 'plain Nest', accept, module: () => ({ controllers: [PlainController] }) },
  {
    name: 'serializer',
    accept,
    module: () => ({ controllers: [PlainController], providers: [serializer] }),
  },
  ...FORMATS.map(({ name, mediaTypes: [type = ''] }) => ({ name, accept: type, module: ours() })),
  {
    name: 'hal, serializer on',
    accept: 'application/hal+json',
    sameAs: 'hal',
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
    module: () => ({
      controllers: [PlainController],
      providers: [{ provide: APP_INTERCEPTOR, useValue: idle }],
    }),
  },
  {
    name: 'no @Transition',
    accept,
    sameAs: 'plain Nest',
    module: ours({ controllers: [PlainController] }),
  },
];
