import { Injectable, NotFoundException } from "@nestjs/common";

/** @timed */
@Injectable()
export class PricesService {
  async find(id: number): Promise<number> {
    if (id > 100) throw new NotFoundException();
    return id * 3;
  }
}
