import { Controller, Get, Res } from '@nestjs/common';

/** The bytes that a floor answers with. */
export const floor = { bytes: Buffer.alloc(0) };

/** The least that a response can cost: Nest routes the request, and sends bytes that are ready. */
@Controller('orders')
export class FloorController {
  @Get(['', ':id']) send(@Res() response: { send(body: Buffer): unknown }): void {
    response.send(floor.bytes);
  }
}
