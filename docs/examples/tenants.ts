import { Controller, Get, Module, Post } from '@nestjs/common';
import { Current, HypermediaModule, Loader, Resource, Transition } from 'nestjs-hypermedia';

@Resource({ state: 'status' })
class Invoice {
  id!: number;
  tenant!: string;
  status!: string;
}

@Resource(Invoice)
@Controller(':tenant/invoices')
class InvoicesController {
  @Loader()
  load({ tenant, id }: { tenant: string; id: string }) {
    return this.invoices.find((it) => it.tenant === tenant && String(it.id) === id);
  }

  private readonly invoices: Invoice[] = [
    { id: 1, tenant: 'north', status: 'open' },
    { id: 1, tenant: 'south', status: 'paid' },
  ];

  @Get(':id')
  @Transition()
  show(@Current() invoice: Invoice) {
    return invoice;
  }

  @Post(':id/pay')
  @Transition({ from: 'open' })
  pay(@Current() invoice: Invoice) {
    return Object.assign(invoice, { status: 'paid' });
  }
}

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, strict: true })],
  controllers: [InvoicesController],
})
export class TenantsModule {}
