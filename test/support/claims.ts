import { Controller, Get, Param, Post } from '@nestjs/common';
import { Resource, Transition } from 'nestjs-hypermedia';

/* A workflow of a real size: 11 states and 13 transitions, several of them from many states. */

const OPEN = ['submitted', 'in review', 'awaiting documents', 'assessed'];
export const STEPS = {
  submit: { from: 'draft', to: 'submitted' },
  startReview: { from: 'submitted', to: 'in review' },
  requestDocuments: { from: ['in review', 'assessed'], to: 'awaiting documents' },
  provideDocuments: { from: 'awaiting documents', to: 'in review' },
  assess: { from: 'in review', to: 'assessed' },
  approve: { from: 'assessed', to: 'approved' },
  reject: { from: OPEN, to: 'rejected' },
  appeal: { from: 'rejected', to: 'appealed' },
  reopen: { from: ['appealed', 'withdrawn', 'closed'], to: 'in review' },
  payOut: { from: 'approved', to: 'paid' },
  withdraw: { from: ['draft', ...OPEN, 'appealed'], to: 'withdrawn' },
  close: { from: ['paid', 'rejected', 'withdrawn'], to: 'closed' },
};

@Resource({ state: 'status' })
class Claim {}

@Resource(Claim)
@Controller('claims')
export class Claims {
  @Post() @Transition({ to: 'draft' }) create() {}
  @Get(':id') @Transition() show(@Param('id') id) {
    return { id, status: id };
  }
}
for (const [name, options] of Object.entries(STEPS)) {
  const descriptor = { value() {} };
  Object.defineProperty(Claims.prototype, name, descriptor);
  for (const decorate of [Transition(options), Post(`:id/${name}`)])
    decorate(Claims.prototype, name, descriptor);
}
