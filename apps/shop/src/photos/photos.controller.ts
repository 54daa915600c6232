import {
  Controller,
  Get,
  Header,
  Put,
  StreamableFile,
  UploadedFile,
  UseGuards,
} from '@nestjs/common';
import { Current, Loader, Resource, Transition, type Upload } from 'nestjs-hypermedia';
import { StaffOnly } from '../accounts/guards.js';
import { Photo } from './photo.entity.js';
import { PHOTO_LIMITS } from './photo.inputs.js';
import { PhotosService } from './photos.service.js';

/** One photo, and its bytes. */
@Resource(Photo)
@Controller('photos/:id')
export class PhotosController {
  constructor(private readonly photos: PhotosService) {}

  @Loader()
  load({ id }: { id: string }): Promise<Photo | null> {
    return this.photos.find(id);
  }

  @Get()
  @Transition()
  show(@Current() photo: Photo): Photo {
    return photo;
  }

  @Get('content')
  @Header('X-Content-Type-Options', 'nosniff')
  @Transition({
    from: 'stored',
    rel: 'enclosure',
    title: 'Image',
    cache: { maxAge: 86_400, private: false },
  })
  async content(@Current() photo: Photo): Promise<StreamableFile> {
    return new StreamableFile(await this.photos.bytesOf(photo), {
      type: photo.mediaType ?? undefined,
    });
  }

  @Put('content')
  @UseGuards(StaffOnly)
  @Transition({ from: 'reserved', to: 'stored', upload: PHOTO_LIMITS })
  upload(@Current() photo: Photo, @UploadedFile() file: Upload): Promise<Photo> {
    return this.photos.store(photo, file);
  }
}
