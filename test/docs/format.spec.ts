import { Controller, Get } from '@nestjs/common';
import { Embed, Page, Resource, Transition } from 'nestjs-hypermedia';
import { markdown } from '../../docs/examples/markdown.js';
import { OrdersController } from '../../docs/examples/orders.controller.js';
import { OwnFormatModule } from '../../docs/examples/own-format.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Topic {
  @Embed(() => [Topic]) parts;
}

@Resource(Topic)
@Controller('topics')
class TopicsController {
  @Get()
  @Transition()
  list() {
    return Page.cursor([{ id: 1 }], { next: 'b' });
  }

  @Get(':id')
  @Transition()
  show() {
    return { id: 1, name: '*[x]*', parts: [{ id: 2, parts: [{ id: 3 }] }] };
  }
}

onPlatforms((platform) => {
  describe('the Markdown format', () => {
    let server;
    beforeAll(async () => {
      server = await serve(platform, {
        options: null,
        imports: [OwnFormatModule],
        controllers: [OrdersController, TopicsController],
      });
    });
    const lines = async (path) =>
      (await server.get(path, markdown.mediaTypes[0])).text.replaceAll(server.url, '').split('\n');

    it('is chosen by its media type or its name, beside the others', async () => {
      const { headers } = await server.get('/orders/2', 'text/markdown');
      expect(headers['content-type']).toBe('text/markdown; charset=utf-8');
      expect((await server.get('/orders/2?accept=markdown')).type).toBe('text/markdown');
      expect((await server.read('hal', '/orders/2')).data.id).toBe(2);
    });

    it('writes data, links and actions', async () => {
      expect(await lines('/orders/2')).toEqual([
        '# Order',
        '- id: 2',
        '- status: "placed"',
        '- [Show](</orders/2>)',
        '- Pay: POST </orders/2/pay>',
      ]);
    });

    it('writes embedded resources, links the rest, and escapes text', async () => {
      expect(await lines('/topics/1?depth=1')).toEqual([
        '# Topic',
        '- id: 1',
        '- name: "\\*\\[x\\]\\*"',
        '- [Show](</topics/1>)',
        '- [List](</topics>)',
        '## Topic',
        '- id: 2',
        '- [Show](</topics/2>)',
        '- [List](</topics>)',
        '- [Parts](</topics/3>)',
      ]);
    });

    it('writes a page', async () => {
      expect(await lines('/topics')).toEqual([
        '- [Self](</topics>)',
        '- [First](</topics>)',
        '- [Next](</topics?cursor=b>)',
        '## Topic',
        '- id: 1',
        '- [Show](</topics/1>)',
        '- [List](</topics>)',
      ]);
    });

    it('writes errors', async () => {
      const { status, type, text } = await server.get('/orders/9', 'text/markdown');
      expect([status, type]).toEqual([404, 'text/markdown']);
      expect(text).toMatch(/^# Not Found\n\w/);
    });
  });
});
